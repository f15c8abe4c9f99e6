"""From each lead's rise above its rest to a side's effort."""

from collections.abc import Sequence

import numpy as np

from bci.emg.assessment import Assessment, Lead, leaves_room
from bci.emg.bands import Bands, activity
from bci.emg.faults import CROSSED, NOISE, TONE, TOO_LARGE, LeadFaults
from bci.emg.likeness import brightness_limits, unlike_muscle
from bci.emg.rest import RAISED, Rest
from foundation.channels import SIDES, Side, side_of_muscle
from foundation.signals import Flags, Floats

_IMPLAUSIBLE = 5.0  # times the side's largest fist
_WORTH_NAMING = 0.1  # of the lead's fist, by which its rest has risen
_SWAPPED = 4.0  # times the effort of the arm's other leads, or that much less
_NO_EFFORT, _AT_WORK = 0.01, 0.1
_ACTIVITY_SHARE = 0.87  # of a typical muscle's RMS


class Scales:
    """An assessment, as arrays with a value for each lead."""

    def __init__(
        self, assessment: Assessment, names: Sequence[str], affected: Side, bands: Bands
    ) -> None:
        leads = [assessment.leads.get(name) or _older_lead(assessment, name) for name in names]
        rest, noise, full = np.array([(lead.rest, lead.noise, lead.full) for lead in leads]).T
        self.rest = Rest(bands.typical(rest), noise)
        self.sound = np.array([lead.sound for lead in leads])
        self._bands = bands
        self._span = full - rest
        self._scored = self.sound & [leaves_room(lead) for lead in leads]
        self._on = {s: np.array([side_of_muscle(name) == s for name in names]) for s in SIDES}
        self._weak = self._on[affected]
        self._leads: tuple[Rest | None, dict[Side, Flags]] = None, {}
        self._largest = max(self._span[self._weak].max(), 0.0)
        self._too_bright = brightness_limits(
            bands, [lead.brightness if leaves_room(lead) else None for lead in leads]
        )
        muscles = [name[:-2] for name in names]
        self._pairs = [
            (int(weak), int(strong))
            for weak in np.flatnonzero(self._weak & self._scored)
            for strong in np.flatnonzero(~self._weak & self._scored)
            if muscles[weak] == muscles[strong]
        ]

    def resting_faults(self, rest: Rest) -> LeadFaults:
        added = np.maximum(rest.powers - self.rest.powers, 0)
        bright = self._bands.brightness(added) > self._too_bright
        return [
            (NOISE if noisy else TONE) if raised else None
            for raised, noisy in zip(self._raised(rest), bright, strict=True)
        ]

    def leads(self, side: Side, rest: Rest) -> Flags:
        """Those that the side is scored from. One whose rest has risen yields to the others."""
        if rest is not self._leads[0]:
            calm, scored = ~self._raised(rest), {s: on & self._scored for s, on in self._on.items()}
            self._leads = (
                rest,
                {s: on & calm if (on & calm).any() else on for s, on in scored.items()},
            )
        return self._leads[1][side]

    def faults(self, powers: Floats, rest: Rest) -> LeadFaults:
        faults = unlike_muscle(powers, rest, self._bands, self._too_bright)
        rise = activity(powers) - rest.level
        for swapped in self._swapped(rise / np.where(self._scored, self._span, np.inf), faults):
            faults[swapped] = CROSSED
        for lead in np.flatnonzero(
            self._weak & self._scored & (rise > _IMPLAUSIBLE * self._largest)
        ):
            faults[lead] = faults[lead] or TOO_LARGE
        return faults

    def effort(self, levels: Floats, rest: Rest, leads: Flags) -> float:
        return float((levels - rest.level)[leads].sum() / self._span[leads].sum())

    def level_of(self, effort: float, rest: Rest, leads: Flags) -> float:
        """The sum of these leads' activity at that effort."""
        return float((rest.level + effort * self._span)[leads].sum())

    def floor(self, rest: Rest, leads: Flags) -> float:
        return self.effort(rest.noise, rest, leads)

    def _raised(self, rest: Rest) -> Flags:
        now, then = rest.level, self.rest.level
        return self._scored & (now > RAISED * then) & (now - then > _WORTH_NAMING * self._span)

    def _swapped(self, efforts: Floats, faults: LeadFaults) -> list[int]:
        """A muscle that seems to work on the affected arm only, while the rest do the opposite."""
        pairs = [(a, b) for a, b in self._pairs if not (faults[a] or faults[b])]
        for weak, strong in pairs if len(pairs) > 1 else ():
            weak_others = sum(efforts[a] for a, _ in pairs if a != weak) / (len(pairs) - 1)
            strong_others = sum(efforts[b] for _, b in pairs if b != strong) / (len(pairs) - 1)
            as_healthy = efforts[weak] * self._span[weak] / self._span[strong]
            more = efforts[weak] / max(weak_others, _NO_EFFORT)
            less = strong_others / max(efforts[strong], _NO_EFFORT)
            at_work = min(strong_others, _SWAPPED * as_healthy) > _AT_WORK
            if at_work and min(more, less) > _SWAPPED / 2 and more * less > _SWAPPED**2:
                return [weak, strong]
        return []


def _older_lead(assessment: Assessment, name: str) -> Lead:
    """From an assessment that has a scale only for each side."""
    side = side_of_muscle(name)
    scale = assessment.scales[side]
    mean_rest, mean_fist = assessment.side_rest[side], assessment.side_fist[side]
    rises = {n: max(assessment.fist[n] - assessment.rest[n], 0.0) for n in assessment.fist}
    own = rises[name] / (mean_fist - mean_rest) if mean_fist > mean_rest else 1.0
    rest = _ACTIVITY_SHARE * scale.rest
    span = _ACTIVITY_SHARE * (scale.full - scale.rest) * own
    return Lead(rest, _ACTIVITY_SHARE * scale.noise, rest + span)
