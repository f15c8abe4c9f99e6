"""The EEG, as the adaptive rule sees it."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from bci.eeg.features import nearness
from bci.eeg.fitted.fitting import FitJob
from bci.eeg.fitted.named_decoder import NamedDecoder
from bci.eeg.learner import Learner
from bci.eeg.pattern import Pattern, starting_pattern
from bci.eeg.pauses import Pauses
from bci.eeg.screening import FLAT, Screened
from bci.eeg.spectra import LEAD_IN, WINDOW, Spectra
from bci.eeg.stretches import Kind
from bci.scoring.effort import Drive, Effort
from bci.setup import Setup
from foundation.events import (
    Advice,
    BadChannel,
    DecoderFit,
    Finding,
    PatternLearnt,
    PhaseCue,
    Window,
)
from foundation.signals import Chunk, Floats
from protocols.schema import LEARNING_DECODER, PLAIN_DECODER

FULL_EFFORT = 4.0  # standard deviations beyond doing nothing
_LEAST_FLOOR = 0.01
_TOO_FAR = 0.05  # an electrode's nearness to the motor cortex
TICK = 0.125  # seconds between readings
_LOOK_BACK = 2.5
_RAMP = 0.8  # standard deviations above the floor, at which the limb has its full pace
_BAD_IN_A_ROW = 2  # trials; an electrode that misbehaves once is left out in silence
_SUM_UP_EVERY = 6  # efforts
_MOST_NAMED = 8


def electrodes_used(names: Sequence[str], site: Sequence[str]) -> list[str]:
    """Those near the eyes, temples and neck would mostly show eyes and muscles."""
    return [name for name in names if name in site or nearness(name) > _TOO_FAR]


class Brain:
    def __init__(self, setup: Setup, notes: list[Finding]) -> None:
        names, self._asked = electrodes_used(setup.signals.eeg, setup.site), setup.scoring.decoder
        if self._asked == PLAIN_DECODER:
            start = Pattern.plain_erd(names, setup.site)
        elif setup.pattern:
            start = Pattern.from_json(setup.pattern)
        else:
            start = starting_pattern(setup.limb, setup.site)
        limit = -float(special.ndtri(setup.scoring.false_alarms))
        self.floor = max(_LEAST_FLOOR, limit / FULL_EFFORT)
        self.decoder = self._own_name  # that which judged last
        self._setup, self._notes = setup, notes
        self._spectra = Spectra(setup.montage["eeg"].only(names))
        self._pauses = Pauses()
        self._learner = Learner(names, start, learns=self._asked != PLAIN_DECODER)
        self._named = None if self._asked == self._own_name else NamedDecoder(setup)
        self._start_fits = False
        self._efforts = self._summed_up = 0
        self._watched = False  # or else the therapist has been told
        self._bad_for: dict[int, int] = {}  # trials in a row, by electrode
        self._told: set[tuple[int, str]] = set()
        self._latest: tuple[tuple[float, float], Effort] | None = None

    @property
    def stored_works(self) -> bool:
        return self._named.trainer.stored_decoder_works if self._named else self._start_fits

    @property
    def wanted_fit(self) -> FitJob | None:
        return self._named.trainer.job if self._named else None

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        self._spectra.add(chunk, after_gap=after_gap)
        if self._named:
            self._named.stream.add(chunk, after_gap=after_gap)
        for span in self._pauses.complete(self._spectra.newest):
            self._learn(span, "pause")

    def forget_before(self, moment: float) -> None:
        moment = min(moment, self._pauses.needed_from) - 2 * WINDOW
        self._spectra.forget_before(moment)
        if self._named:
            self._named.stream.forget_before(moment)

    def note_phase(self, phase: PhaseCue) -> None:
        self._pauses.note_phase(phase)

    def finish_calibration(self) -> None:
        if self._named:
            self._named.trainer.finish_block()
        elif self._setup.pattern_is_own and self._learner.ready:
            self._start_fits = self._learner.start_fits()
        self.sum_up()

    def sum_up(self) -> None:
        """Says what the feedback rests on, and stores it for another day."""
        news = self._efforts > self._summed_up and self._learner.ready
        if self._asked == LEARNING_DECODER and news:
            self._summed_up = self._efforts
            electrodes = self._learner.electrodes()[:_MOST_NAMED]
            self._notes += [
                DecoderFit(
                    self._asked, self._efforts, True, source="learning", electrodes=electrodes
                ),
                PatternLearnt(**self._learner.pattern().to_json()),
            ]

    def adopt(self, outcome: DecoderFit) -> None:
        if self._named:
            self._named.adopt(outcome)
            self._latest = None

    def lacks(self) -> str:
        if self._learner.ready or self._pauses.cue == math.inf:  # or a pause may yet make it so
            return ""
        return (
            "Too little clean EEG at rest to score from. Check the cap, see that the protocol has "
            "pauses with open eyes, and start again."
        )

    def learn(self, windows: Sequence[Window], label: str) -> str:
        """`label` is imagery, nothing or scored. Returns why the trial is no use, or nothing."""
        span = _span(windows)
        found = self._learn(span, "watching" if label == "nothing" else "effort", label == "scored")
        if self._named and label != "scored" and not (found.fault or found.bad):
            self._named.trainer.add_trial(span, label == "imagery")
        self._watched |= label == "nothing" and not found.fault
        if label != "nothing" and not found.fault:
            self._efforts += 1
            if label == "scored" and self._efforts - self._summed_up >= _SUM_UP_EVERY:
                self.sum_up()
        if label != "scored":
            self._watch_electrodes(found)
        return found.fault

    def effort(self, windows: Sequence[Window], *, scored: bool = False) -> Effort:
        span = _span(windows)
        effort, found, self.decoder = self._judge(span, self._spectra.within(span))
        if scored:
            self._watch_electrodes(found)
            self._warn_if_unfair()
        return effort

    def effort_now(self) -> Effort:
        return self._reading(math.floor(self._spectra.newest / TICK) * TICK)

    def drives(self, since: float, now: float) -> list[Drive]:
        ticks = TICK * np.arange(math.floor(since / TICK) + 1, math.floor(now / TICK) + 1)
        return [(float(tick), self._drive(self._reading(tick))) for tick in ticks]

    def drive_now(self) -> float:
        return self._drive(self.effort_now())

    @property
    def _own_name(self) -> str:
        return PLAIN_DECODER if self._asked == PLAIN_DECODER else LEARNING_DECODER

    def _drive(self, effort: Effort) -> float:
        return float(np.clip((effort.value - self.floor) * FULL_EFFORT / _RAMP, 0, 1))

    def _reading(self, time: float) -> Effort:
        if time <= self._pauses.cue + WINDOW / 2:  # there is nothing of an effort to see yet
            return Effort()
        span = min(max(time - _LOOK_BACK, self._pauses.cue), time - WINDOW), time
        if not self._latest or self._latest[0] != span:
            self._latest = span, self._judge(span, self._spectra.lately(span))[0]
        return self._latest[1]

    def _judge(self, span: Window, windows: Floats) -> tuple[Effort, Screened, str]:
        stretch, found = self._learner.screen(windows, span, "effort")
        if fault := self._fault(found) or ("" if self._learner.ready else "too little EEG at rest"):
            return Effort(fault=fault), found, self._own_name
        if self._named:
            deviations = self._named.deviations(stretch, span, self._learner.stretches)
            if deviations is not None:
                return Effort(deviations / FULL_EFFORT), found, self._asked
        return Effort(self._learner.deviations(stretch) / FULL_EFFORT), found, self._own_name

    def _fault(self, found: Screened) -> str:
        where = ", ".join(self._learner.names[place] for place in found.bad)
        return f"{found.fault} ({where})" if found.fault and where else found.fault

    def _learn(self, span: Window, kind: Kind, scored: bool = False) -> Screened:
        stretch, found = self._learner.learn(self._spectra.within(span), span, kind, scored=scored)
        self._latest = None
        if self._named and not found.fault:
            self._named.keep(stretch, span)
        return found

    def _warn_if_unfair(self) -> None:
        if not self._watched:
            self._watched = True
            text = (
                "No trial of only watching has been measured, so efforts are held against still "
                "rest. Watching lowers the rhythms too, and may earn points."
            )
            self._notes.append(Advice(text))

    def _watch_electrodes(self, found: Screened) -> None:
        if found.fault and not found.bad:
            return
        self._bad_for = {place: self._bad_for.get(place, 0) + 1 for place in found.bad}
        for place, cause in found.bad.items():
            lasting = cause == FLAT or self._bad_for[place] >= _BAD_IN_A_ROW
            if lasting and (place, cause) not in self._told:
                self._told.add((place, cause))
                remedy = (
                    "Check its plug and cable." if cause == FLAT else "Press it on, and add gel."
                )
                remedy += " It is left out of the scores for as long as it is bad."
                self._notes.append(BadChannel("eeg", self._learner.names[place], cause, remedy))


def _span(windows: Sequence[Window]) -> Window:
    return windows[0][0] - LEAD_IN, windows[-1][1]
