"""The muscles, as the adaptive rule sees them."""

import math
from collections.abc import Sequence

import numpy as np

from bci.emg.assessment import Assessment
from bci.emg.bands import Bands, activity
from bci.emg.efforts import Scales
from bci.emg.faults import NOISE, LeadFaults, Messenger, in_words, unreadable
from bci.emg.fists import LeadAssessor
from bci.emg.onsets import HUM_LASTS, Glances
from bci.emg.rest import Rest, RestWatch
from bci.emg.stream import Strengths
from bci.emg.stretches import STRETCH, Stretch, stretches_in
from bci.samples.history import History
from bci.samples.quality import LEAST_COVERAGE
from bci.scoring.effort import Drive, Effort
from bci.setup import Setup
from foundation.channels import SIDES, Side, side_of_muscle
from foundation.events import Finding, PhaseCue, Window
from foundation.signals import Chunk, Flags
from protocols.trials import ACTIVE

_RELAXING = 1.0  # seconds after an effort, which are not yet rest
_PAUSE = 4.0  # seconds at the end of a pause, which are measured
_METER = 0.125  # seconds
_UNSCORED_METER = 0.6


class Muscles:
    def __init__(self, setup: Setup, notes: list[Finding]) -> None:
        names, band = setup.signals.emg_channels, setup.scoring.emg_band
        self.assessment: Assessment | None = None
        self._names = names
        self._on = {s: np.array([side_of_muscle(name) == s for name in names]) for s in SIDES}
        self._affected = setup.affected
        self._easiest = setup.scoring.easiest
        self._group = setup.montage["emg"].only(names)
        self._bands = Bands(band, self._group.sfreq, setup.mains)
        self._raw = History(len(names))
        self._newest = -math.inf
        self._messenger = Messenger(names, notes)
        self._assessor = LeadAssessor(names, setup.affected, self._bands, band)
        self._scales: Scales | None = None
        self._watch = RestWatch(len(names))
        self._rest: Rest | None = None
        self._pause_from: float | None = None
        self._relaxed_from = -math.inf
        self._pause: tuple[list[Stretch], Rest] | None = None  # and the rest known before it
        self._measured: tuple[Sequence[Window], list[Stretch]] | None = None
        self._limb = Glances(self._raw, len(names), self._bands)
        # Rescoring never asks for the meter, so the limb must not depend on what that has seen.
        self._meter = Glances(self._raw, len(names), self._bands)
        self._shown: dict[Side, Effort] = {}
        if setup.assessment:
            self._take_up(setup.assessment)

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        times = self._group.times(chunk)
        self._raw.add(times, self._group.volts(chunk))
        self._newest, self._measured = float(times[-1]), None

    def forget_before(self, moment: float) -> None:
        self._raw.forget_before(moment)

    def note_phase(self, phase: PhaseCue) -> None:
        """It tells when the patient is meant to rest."""
        due = phase.due
        if phase.patient in ACTIVE or phase.measure in ("strength", "effort"):
            if self._pause_from is not None:
                self._measure_pause(max(self._pause_from, self._relaxed_from), due)
            self._pause_from, self._relaxed_from = None, math.inf
        elif self._pause_from is None:
            self._pause_from = due
            self._relaxed_from = min(self._relaxed_from, due + _RELAXING)

    def add_rest(self, windows: Sequence[Window]) -> str:
        """To the assessment. Returns why it cannot be used, or nothing."""
        stretches = self._stretches(windows)
        if not (fault := self._unmeasured([unreadable(stretch) for stretch in stretches])):
            self._assessor.add_rest(stretches)
            self._learn_rest(stretches)
        return fault

    def add_fist(self, windows: Sequence[Window], side: str) -> str:
        stretches = self._stretches(windows)
        self._assessor.note_spectrum(stretches, side, self._rest)
        if not (fault := self._unmeasured(self._strength_faults(stretches))):
            self._assessor.add_fist(stretches, side, self._rest)
        return fault

    def finish_assessment(self) -> tuple[Assessment | None, str]:
        """It is taken up if there is one, and no reason to doubt it."""
        if not (self._rest and (outcome := self._assessor.outcome(self._rest))):
            return None, ""
        self._messenger.tell(outcome.faults, self._newest)
        if outcome.assessment:
            self._take_up(outcome.assessment)
        return outcome.assessment, outcome.doubt

    def strengths(self, windows: Sequence[Window]) -> Strengths | None:
        """Each side's RMS, from its sound leads, if it can be measured."""
        stretches = self._stretches(windows)
        faults = self._strength_faults(stretches)
        if self._unmeasured(faults):
            return None
        good = np.array([[not fault for fault in row] for row in faults])
        sizes = np.sum([stretch.size for stretch in stretches] * good, axis=0)
        sizes /= np.maximum(good.sum(axis=0), 1)
        leads = good.mean(axis=0) >= 0.5
        for trusted in self._trusted():
            for on in self._on.values():
                if (leads & trusted & on).any():
                    leads &= trusted | ~on
        return {side: float(sizes[leads & on].mean()) for side, on in self._on.items()}

    @property
    def floor(self) -> float:
        """The effort that the affected side can reach just now by doing nothing."""
        assert self._scales and self._rest
        return self._scales.floor(self._rest, self._scales.leads(self._affected, self._rest))

    def effort(self, side: Side, windows: Sequence[Window]) -> Effort:
        assert self._rest
        effort, faults = self._effort(side, self._stretches(windows), self._rest)
        self._messenger.tell(faults, self._newest)
        return effort

    def idle_effort(self, windows: Sequence[Window]) -> float | None:
        """What the affected side would have been given for the pause before this trial."""
        pause, self._pause = self._pause, None
        if not pause:
            return None
        effort, _ = self._effort(self._affected, *pause)
        return None if effort.fault else effort.value

    def effort_now(self, side: Side, *, scored: bool = True) -> Effort:
        """If it is not `scored`, only the therapist sees it, and it may be a little older."""
        if scored or not 0 <= self._newest - self._meter.until < _UNSCORED_METER:
            self._shown.clear()
            self._meter.hum_lasts = HUM_LASTS if scored else _PAUSE
        if side not in self._shown:
            self._shown[side] = self._effort_now(side)
        return self._shown[side]

    def _effort_now(self, side: Side) -> Effort:
        assert self._scales and self._rest
        glances = self._limb if self._limb.until >= self._newest else self._meter
        if glances.until < self._newest:
            glances.look(max(glances.until, self._newest - _METER), self._newest)
        if not len(seen := glances.lately(_METER)):
            return Effort()
        leads, fault = self._leads_now(side, glances)
        if fault:
            return Effort(fault=fault)
        return Effort(self._scales.effort(np.median(activity(seen), axis=0), self._rest, leads))

    def drives(self, since: float, now: float) -> list[Drive]:
        assert self._scales and self._rest
        self._limb.look(max(since, now - _PAUSE), now)
        if not (new := self._limb.times > since).any():
            return [(now, 0.0)]
        leads, fault = self._leads_now(self._affected, self._limb)
        if fault:
            return [(now, 0.0)]
        least = self._scales.level_of(self._easiest, self._rest, leads)
        works = self._limb.above(self._rest, least, leads)[new]
        return list(zip(self._limb.times[new].tolist(), (1.0 * works).tolist(), strict=True))

    def _leads_now(self, side: Side, glances: Glances) -> tuple[Flags, str]:
        """Those that show nothing but muscle, or else why there is none."""
        assert self._scales and self._rest
        scored = self._scales.leads(side, self._rest)
        if glances.faults is None:
            glances.faults = self._scales.faults(glances.lately().mean(axis=0), self._rest)
        faults = glances.faults
        leads = scored & [not fault for fault in faults]
        return leads, "" if leads.any() else self._in_words(faults, scored)

    def _take_up(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self._scales = Scales(assessment, self._names, self._affected, self._bands)
        self._rest = self._watch.rest(self._scales.rest)

    def _stretches(self, windows: Sequence[Window]) -> list[Stretch]:
        if not self._measured or self._measured[0] != windows:
            self._measured = windows, stretches_in(self._raw, windows, self._bands)
            self._messenger.tell_disturbances(self._measured[1], self._newest)
        return self._measured[1]

    def _measure_pause(self, start: float, end: float) -> None:
        end = min(end, self._newest)
        if (start := max(start, end - _PAUSE)) > end - 0.75 * STRETCH:
            return
        stretches = self._stretches([(start, end)])
        self._pause = (stretches, self._rest) if self._rest else None
        self._learn_rest(stretches)

    def _learn_rest(self, stretches: Sequence[Stretch]) -> None:
        self._watch.add(stretches)
        unknown = np.zeros(len(self._names))
        scales = self._scales
        self._rest = self._watch.rest(
            scales.rest if scales else Rest(self._bands.typical(unknown), unknown)
        )
        if scales:
            self._messenger.tell(scales.resting_faults(self._rest), self._newest)

    def _trusted(self) -> list[Flags]:
        if not (self._scales and self._rest):
            return []
        noisy = np.array([fault is NOISE for fault in self._scales.resting_faults(self._rest)])
        return [self._scales.sound, ~noisy]

    def _strength_faults(self, stretches: Sequence[Stretch]) -> list[LeadFaults]:
        if self._scales and self._rest:
            return [self._faults(stretch, self._rest) for stretch in stretches]
        return [self._assessor.faults(stretch, self._rest) for stretch in stretches]

    def _faults(self, stretch: Stretch, rest: Rest) -> LeadFaults:
        assert self._scales
        unlike = self._scales.faults(stretch.powers, rest)
        return [one or other for one, other in zip(unreadable(stretch), unlike, strict=True)]

    def _unmeasured(self, faults: Sequence[LeadFaults]) -> str:
        """Why a side has no lead left, or nothing."""
        lasting = _lasting(faults)
        self._messenger.tell(lasting, self._newest)
        bad = np.array([bool(fault) for fault in lasting])
        lost = [on for on in self._on.values() if bad[on].all()]
        return self._in_words(lasting, np.any(lost, axis=0)) if lost else ""

    def _effort(
        self, side: Side, stretches: Sequence[Stretch], rest: Rest
    ) -> tuple[Effort, LeadFaults]:
        scales = self._scales
        assert scales
        faults = [self._faults(stretch, rest) for stretch in stretches]
        lasting, scored, efforts = _lasting(faults), scales.leads(side, rest), []
        for stretch, found in zip(stretches, faults, strict=True):
            leads = scored & [not (a or b) for a, b in zip(found, lasting, strict=True)]
            if leads.any():
                effort = scales.effort(activity(stretch.powers), rest, leads)
                # The threshold clears today's floor, and these leads may have a higher one.
                higher = scales.floor(rest, leads) - self.floor if side == self._affected else 0
                efforts.append(effort - max(higher, 0.0))
        if len(efforts) < LEAST_COVERAGE * len(stretches):
            firsts = [next(filter(None, column), None) for column in zip(*faults, strict=True)]
            return Effort(fault=self._in_words(firsts, scored)), lasting
        return Effort(float(np.mean(efforts))), lasting

    def _in_words(self, faults: LeadFaults, leads: Flags) -> str:
        return in_words(
            self._names, [f if on else None for f, on in zip(faults, leads, strict=True)]
        )


def _lasting(faults: Sequence[LeadFaults]) -> LeadFaults:
    """For each lead that is at fault in most of the stretches, its commonest fault."""
    found = [list(filter(None, column)) for column in zip(*faults, strict=True)]
    return [max(own, key=own.count) if 2 * len(own) > len(faults) else None for own in found]
