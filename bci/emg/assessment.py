"""The patient's own scale: each muscle at rest and in a fist."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from bci.emg.stream import STEADY_BLOCK, Strengths, by_side, rms, steady_blocks
from bci.scoring.effort import Scale
from foundation.channels import SIDES, Side, other_side, side_of_muscle
from foundation.signals import Floats

_LEAST_NOISE = 0.2  # resting tone drifts by about this share, however calm the assessment was
_NOISE_SPREADS = 3.0  # standard deviations of the one-second resting level
_CROSSED = 1.5  # times its own fist, that a side shows during the other's
_ARTIFACT = 4.0  # times the usual size of the stronger fist
_ROOM_ABOVE_NOISE = 1.25  # a fist must clear the noise by this factor to leave room for a score


def leaves_room(scale: Scale) -> bool:
    return scale.full - scale.rest > _ROOM_ABOVE_NOISE * (scale.noise - scale.rest)


@dataclass(frozen=True)
class Lead(Scale):
    """One lead's own scale, in activity."""

    brightness: float | None = None  # of its fist
    sound: bool = True  # or else it is left out of scores and strengths


@dataclass(frozen=True)
class Assessment:
    rest: dict[str, float]  # RMS in volts, by muscle
    fist: dict[str, float]  # each muscle during the fists of its own side
    scales: dict[Side, Scale]  # in steady amplitude or, where there are `leads`, in activity
    band: tuple[float, float]  # strengths compare only through the same filter
    leads: dict[str, Lead] = field(default_factory=dict)  # from version 2 of the adaptive rule

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Assessment":
        scales = {side: Scale(**scale) for side, scale in stored["scales"].items()}
        leads = {name: Lead(**lead) for name, lead in stored.get("leads", {}).items()}
        return cls(stored["rest"], stored["fist"], scales, tuple(stored["band"]), leads)

    @property
    def side_rest(self) -> Strengths:
        return self._of_sound_leads(self.rest)

    @property
    def side_fist(self) -> Strengths:
        return self._of_sound_leads(self.fist)

    def is_voluntary(self, side: Side) -> bool:
        return leaves_room(self.scales[side])

    def _of_sound_leads(self, volts: dict[str, float]) -> Strengths:
        names = [name for name in volts if name not in self.leads or self.leads[name].sound]
        return by_side(names, [volts[name] for name in names])


class Assessor:
    """Pools the valid trials of rest and of each side's fist, for the rules with a fixed rest."""

    def __init__(self, names: Sequence[str], sfreq: float, band: tuple[float, float]) -> None:
        self._names = names
        self._sfreq = sfreq
        self._band = band
        self._rows = {side: [side_of_muscle(name) == side for name in names] for side in SIDES}
        self._rest: list[Floats] = []
        self._fists: dict[Side, list[Floats]] = {side: [] for side in SIDES}

    def add_rest(self, filtered: Floats) -> None:
        self._rest.append(filtered)

    def add_fist(self, filtered: Floats, side: str) -> None:
        for own in SIDES:
            if side in (own, "both"):
                self._fists[own].append(filtered)

    def result(self) -> Assessment | None:
        """None until rest and both sides have been measured."""
        if not self._rest or not all(self._fists.values()):
            return None
        rest = np.hstack(self._rest)
        fists = self._clean_fists()
        return Assessment(
            dict(zip(self._names, rms(rest).tolist(), strict=True)),
            {n: float(rms(fists[side_of_muscle(n)][row])) for row, n in enumerate(self._names)},
            {side: self._scale(rest[rows], fists[side][rows]) for side, rows in self._rows.items()},
            self._band,
        )

    def doubt(self, assessment: Assessment, affected: Side) -> str:
        """Why the assessment cannot be believed, or nothing."""
        fists = self._clean_fists()
        crossed = all(
            self._blocks(fists[other_side(side)], side).mean() > _CROSSED * scale.full
            for side, scale in assessment.scales.items()
        )
        if crossed:
            found = "Each fist showed mainly on the other arm's electrodes"
        elif not assessment.is_voluntary(other_side(affected)):
            found = "Even the healthy side's fist showed no muscle activity"
        else:
            return ""
        return (
            f"{found}. Check that they are on the skin, that left and right are not swapped, and "
            f"that the {affected} side is the affected one; then start again."
        )

    def _blocks(self, filtered: Floats, side: Side) -> Floats:
        return steady_blocks(filtered[self._rows[side]], self._sfreq).mean(axis=0)

    def _clean_fists(self) -> dict[Side, Floats]:
        """Without the moments that dwarf both sides' fists, such as a tug on a cable."""
        fists = {side: np.hstack(parts) for side, parts in self._fists.items()}
        fists = {side: x[:, np.isfinite(x).all(axis=0)] for side, x in fists.items()}
        blocks = {side: self._blocks(fist, side) for side, fist in fists.items()}
        limit = _ARTIFACT * max(np.percentile(sizes, 60) for sizes in blocks.values())
        for side, fist in fists.items():
            # The neighbours go too: a median does not see the edge of a burst, and an RMS does.
            spoilt = maximum_filter1d(blocks[side] > limit, 3)
            kept = ~spoilt[np.arange(fist.shape[1]) * len(spoilt) // fist.shape[1]]
            fists[side] = fist[:, kept] if kept.any() else fist
        return fists

    def _scale(self, rest: Floats, fist: Floats) -> Scale:
        resting = steady_blocks(rest, self._sfreq).mean(axis=0)
        length = min(len(resting), round(1 / STEADY_BLOCK))
        seconds = np.convolve(resting, np.ones(length) / length, "valid")
        # Medians, so that one fidget during the rest does not raise the bar for the whole day.
        level = float(np.median(seconds))
        spread = 1.4826 * float(np.median(np.abs(seconds - level)))
        noise = level + max(_LEAST_NOISE * level, _NOISE_SPREADS * spread)
        return Scale(level, noise, float(steady_blocks(fist, self._sfreq).mean()))
