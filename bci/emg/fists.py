"""The assessment, lead by lead: each fist against the rest that came before it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bci.emg.assessment import Assessment, Lead, leaves_room
from bci.emg.bands import MIDDLE, Bands, activity
from bci.emg.faults import (
    CROSSED,
    HUM,
    MIRRORED,
    NOISE,
    SILENT,
    Fault,
    LeadFaults,
    in_words,
    unreadable,
)
from bci.emg.likeness import brightness_limits, resting_fault, unlike_muscle
from bci.emg.rest import RAISED, Rest
from bci.emg.stretches import Stretch
from bci.scoring.effort import Scale
from foundation.channels import SIDES, Side, other_side, side_of_muscle
from foundation.signals import Floats

_CROSSED = 1.5  # times its own fist, that a lead shows during the other side's
_ARTIFACT = 4.0  # times the usual size of the stronger fist
_HIDES_A_FIST = 10e-6  # volts of noise; the weakest fist of Lin et al. 2023 has 11 µV
_LOUDER = 3.0  # times the rest of another lead on that arm
_SHOWS_IN_A_BAND = 3.0  # times the band's resting power
_ALL_FLAT = 0.7  # of the healthy arm's leads and stretches
_STRONG_HUM = 3.0  # times the resting activity


@dataclass(frozen=True)
class _Fist:
    side: str  # or 'both'
    stretches: Sequence[Stretch]
    rest: Rest | None


@dataclass(frozen=True)
class _Response:
    """Of one lead to one side's fists."""

    scale: Lead
    size: float
    fault: Fault | None = None
    hidden_by: Fault | None = None  # what may hide a fist that is there

    @property
    def rise(self) -> float:
        return self.scale.full - self.scale.rest

    @property
    def clear(self) -> bool:
        return not self.fault and leaves_room(self.scale)


@dataclass(frozen=True)
class Outcome:
    assessment: Assessment | None
    faults: LeadFaults
    doubt: str = ""  # why there is no assessment


class LeadAssessor:
    def __init__(
        self, names: Sequence[str], affected: Side, bands: Bands, band: tuple[float, float]
    ) -> None:
        self._names = names
        self._sides = [side_of_muscle(name) for name in names]
        self._affected = affected
        self._bands = bands
        self._band = band
        self._too_bright = brightness_limits(bands, [None] * len(names))
        self._resting: list[Stretch] = []
        self._fists: list[_Fist] = []

    def add_rest(self, stretches: Sequence[Stretch]) -> None:
        self._resting += stretches

    def add_fist(self, stretches: Sequence[Stretch], side: str, rest: Rest | None) -> None:
        self._fists.append(_Fist(side, stretches, rest))

    def note_spectrum(self, stretches: Sequence[Stretch], side: str, rest: Rest | None) -> None:
        """A healthy fist that is flat on every lead shows that flatness is no fault here."""
        strong = other_side(self._affected)
        if rest and stretches and side in (strong, "both"):
            found = [self.faults(stretch, rest) for stretch in stretches]
            flat = [faults[lead] is NOISE for faults in found for lead in self._leads_of(strong)]
            if np.mean(flat) > _ALL_FLAT:
                self._too_bright = np.full(len(self._names), np.inf)

    def faults(self, stretch: Stretch, rest: Rest | None) -> LeadFaults:
        unlike = unlike_muscle(stretch.powers, rest, self._bands, self._too_bright) if rest else []
        broken = unreadable(stretch)
        return [one or other for one, other in zip(broken, unlike or broken, strict=True)]

    def outcome(self, latest: Rest) -> Outcome | None:
        """None until rest and both sides are measured. `latest` is for a fist that came first."""
        fists = {side: [f for f in self._fists if f.side in (side, "both")] for side in SIDES}
        if not (self._resting and all(fists.values())):
            return None
        fists = {s: [replace(f, rest=f.rest or latest) for f in own] for s, own in fists.items()}
        levels = [[activity(s.powers) for f in own for s in f.stretches] for own in fists.values()]
        limit = _ARTIFACT * max(np.percentile(own, 50, axis=0).max() for own in levels)
        own, other = (
            [self._response(lead, fists[side], limit) for lead, side in enumerate(sides)]
            for sides in (self._sides, [other_side(side) for side in self._sides])
        )
        faults = self._faults(own, other)
        if doubt := self._doubt(own, other, faults):
            return Outcome(None, faults, doubt)
        return Outcome(self._assessment(own, faults), faults)

    def _leads_of(self, side: Side) -> list[int]:
        return [lead for lead, at in enumerate(self._sides) if at == side]

    def _response(self, lead: int, fists: Sequence[_Fist], limit: float) -> _Response:
        """Medians over the fists, so that one tug on a cable or one fidget sets no scale."""
        rows, powers, resting, fault = [], [], [], None
        for fist in fists:
            assert fist.rest
            faults = [self.faults(stretch, fist.rest)[lead] for stretch in fist.stretches]
            good = [s for s, fault in zip(fist.stretches, faults, strict=True) if not fault]
            if 2 * len(good) < len(faults):
                fault = next(filter(None, faults))
                continue
            good = [s for s in good if activity(s.powers[lead]) <= limit] or good
            level, rest = np.mean([activity(s.powers[lead]) for s in good]), fist.rest.level[lead]
            size, hum = np.mean([(s.size[lead], s.hum.volts[lead]) for s in good], axis=0)
            rows.append((rest, fist.rest.noise[lead] - rest, level - rest, size, hum))
            powers.append(np.mean([s.powers[lead] for s in good], axis=0))
            resting.append(fist.rest.powers[lead])
        if 2 * len(rows) < len(fists):
            return _Response(Lead(0.0, 0.0, 0.0), 0.0, fault)
        rest, margin, rise, size, hum = np.median(rows, axis=0).tolist()
        during, before = np.median(powers, axis=0), np.median(resting, axis=0)
        brightness = float(self._bands.brightness(np.maximum(during - before, 0)))
        scale, hidden_by = Lead(rest, rest + margin, rest + rise, brightness), None
        if (
            not leaves_room(scale)
            and hum > _STRONG_HUM * rest
            and (during > _SHOWS_IN_A_BAND * before)[MIDDLE:].any()
        ):
            hidden_by = HUM
        elif rest > _HIDES_A_FIST:
            hidden_by = resting_fault(before, self._bands, self._too_bright[lead])
        # What has come on top of the rest since that was measured is no strength.
        first = np.median([activity(stretch.powers[lead]) for stretch in self._resting])
        if rest > RAISED * first:
            size *= np.sqrt(max(0.0, 1 - (rest**2 - first**2) / (rest + rise) ** 2))
        return _Response(scale, size, None, hidden_by)

    def _faults(self, own: Sequence[_Response], other: Sequence[_Response]) -> LeadFaults:
        faults = [r.fault or (None if r.clear else r.hidden_by) for r in own]
        weak, strong = (self._leads_of(s) for s in (self._affected, other_side(self._affected)))
        for lead, (mine, theirs) in enumerate(zip(own, other, strict=True)):
            # On a slack arm, any swing of the rest would outdo its own fist.
            large = lead in strong or theirs.scale.full > RAISED * theirs.scale.rest
            if theirs.clear and large and not mine.fault and theirs.rise > _CROSSED * mine.rise:
                faults[lead] = CROSSED
        for lead in (lead for lead in weak if faults[lead] is CROSSED):
            # A crossed lead leaves a gap on the healthy arm. A mirror movement does not.
            gaps = [at for at in strong if _CROSSED * own[at].rise < other[lead].rise]
            gaps = [at for at in gaps if faults[at] is CROSSED or not own[at].clear]
            faults[lead] = CROSSED if gaps else MIRRORED
            for at in gaps:
                faults[at] = faults[at] or CROSSED
        for side in (weak, strong):
            working = [own[at].scale.rest for at in side if own[at].clear and not faults[at]]
            for lead in (lead for lead in side if working and not faults[lead]):
                loud = own[lead].scale.rest > max(_HIDES_A_FIST, _LOUDER * min(working))
                if own[lead].clear:
                    faults[lead] = own[lead].hidden_by if loud else None
                else:
                    faults[lead] = NOISE if loud else SILENT if side is strong else None
        return faults

    def _doubt(
        self, own: Sequence[_Response], other: Sequence[_Response], faults: LeadFaults
    ) -> str:
        weak, strong = (self._leads_of(s) for s in (self._affected, other_side(self._affected)))
        works = [response.clear and not fault for response, fault in zip(own, faults, strict=True)]
        weak_works, strong_works = (any(works[lead] for lead in side) for side in (weak, strong))
        if weak_works and strong_works:
            return ""
        elsewhere = any(faults[lead] is CROSSED and other[lead].clear for lead in strong)
        blind = weak if strong_works else strong
        hidden = all(faults[lead] not in (None, MIRRORED, CROSSED) for lead in blind)
        if hidden or any(faults[lead] is HUM for lead in blind):
            found = [fault if lead in blind else None for lead, fault in enumerate(faults)]
            remedy = next(filter(None, found)).remedy
            words = in_words(self._names, found)
            return f"The fist could not be measured, for {words}. {remedy} Then start again."
        if elsewhere or (strong_works and all(faults[lead] is CROSSED for lead in weak)):
            return self._check_the_sides("Each fist showed mainly on the other arm's electrodes")
        if strong_works:
            return ""
        return self._check_the_sides("Even the healthy side's fist showed no muscle activity")

    def _check_the_sides(self, found: str) -> str:
        return (
            f"{found}. Check that they are on the skin, that left and right are not swapped, and "
            f"that the {self._affected} side is the affected one; then start again."
        )

    def _assessment(self, own: Sequence[_Response], faults: LeadFaults) -> Assessment:
        leads, scales = [response.scale for response in own], {}
        for side in SIDES:
            rows = self._leads_of(side)
            if not (sound := [lead for lead in rows if not faults[lead]]):
                # Only mirror movements: its strength stands, but none of it is voluntary.
                sound = [lead for lead in rows if faults[lead] is MIRRORED]
                for lead in sound:
                    leads[lead] = replace(leads[lead], full=leads[lead].rest)
            for lead in rows:
                leads[lead] = replace(leads[lead], sound=lead in sound)
            counted = [leads[lead] for lead in sound]
            counted = [lead for lead in counted if leaves_room(lead)] or counted
            means = np.mean([(lead.rest, lead.noise, lead.full) for lead in counted], axis=0)
            scales[side] = Scale(*means.tolist())
        return Assessment(
            dict(zip(self._names, self._resting_sizes().tolist(), strict=True)),
            {name: response.size for name, response in zip(self._names, own, strict=True)},
            scales,
            self._band,
            dict(zip(self._names, leads, strict=True)),
        )

    def _resting_sizes(self) -> Floats:
        sizes = np.ma.array(
            [s.size for s in self._resting], mask=[s.unusable for s in self._resting]
        )
        return np.ma.median(sizes, axis=0).filled(0.0)
