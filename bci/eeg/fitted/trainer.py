"""Collecting calibration trials, and deciding what the EEG feedback rests on."""

from bci.decoders.model import model_from_json
from bci.eeg.fitted.calibration import (
    FEWEST_RESTS,
    Calibration,
    ErdModel,
    scale_from_rest,
    spread_from_within,
)
from bci.eeg.fitted.fitting import FitJob
from bci.eeg.fitted.stream import HOP, WINDOW, EegStream
from bci.scoring.effort import Scale
from bci.setup import Setup
from foundation.events import DecoderFit, PhaseCue, Window
from foundation.signals import Floats

_MOST_STILL_WINDOWS = 60


class Trainer:
    def __init__(self, setup: Setup, stream: EegStream) -> None:
        self.calibration: Calibration | None = None
        self.job: FitJob | None = None  # a fit that is wanted, until its outcome is adopted
        self.stored_decoder_works = False
        self._setup = setup
        self._stream = stream
        self._stored = setup.decoder
        self._erd = ErdModel(stream.names, setup.site, stream.sfreq)
        self._trials: list[tuple[Floats, bool]] = []
        self._still_spans: list[Window] = []
        self._still: list[float] = []

    def add_trial(self, span: Window, imagery: bool) -> str:
        """Returns why the trial cannot be used, or nothing."""
        windows = self._stream.windows(span)
        if not windows.fault:
            self._trials.append((windows.clean, imagery))
        return windows.fault

    def finish_block(self) -> None:
        rests = [self._erd.decision(windows) for windows, imagery in self._trials if not imagery]
        means = [float(values.mean()) for values in rests]
        self._use_erd(means, spread_from_within(rests, round(WINDOW / HOP)))
        self.stored_decoder_works = False
        scoring = self._setup.scoring
        if scoring.decoder != "erd":
            trials = tuple(windows for windows, _ in self._trials)
            imagery = tuple(label for _, label in self._trials)
            self.job = FitJob(
                scoring.decoder,
                self._stream.sfreq,
                scoring.false_alarms,
                trials,
                imagery,
                self._stored,
                "erd" if self._setup.rule_version == 1 else "default",
            )
            self._stored = None  # a second try would double its chance of passing by luck

    def adopt(self, outcome: DecoderFit) -> None:
        self.job = None
        if outcome.model and outcome.scale:
            model, scale = model_from_json(outcome.model), Scale(**outcome.scale)
            self.calibration = Calibration(outcome.name, model, scale)
            self.stored_decoder_works = outcome.source == "stored"

    def note_phase(self, phase: PhaseCue) -> None:
        still = phase.patient == "rests" and phase.movement == "ready"
        if still and not phase.eyes_closed and phase.duration >= WINDOW:
            self._still_spans.append((phase.due, phase.due + min(phase.duration, 3 * WINDOW)))

    def collect_stillness(self, now: float) -> None:
        while self._still_spans and self._still_spans[0][1] <= now:
            span = self._still_spans.pop(0)
            if self.calibration is None and len(self._still) < _MOST_STILL_WINDOWS:
                windows = self._stream.windows(span, hop=WINDOW)
                self._still += [] if windows.fault else self._erd.decision(windows.clean).tolist()

    def fall_back_on_stillness(self) -> bool:
        """With no trials of rest that look like the task, any rest with open eyes must do."""
        self._use_erd(self._still)
        return self.calibration is not None

    def _use_erd(self, rests: list[float], least_spread: float = 0.0) -> None:
        if len(rests) >= FEWEST_RESTS and self._setup.site:
            scale = scale_from_rest(
                rests, self._setup.scoring.false_alarms, least_spread=least_spread
            )
            self.calibration = Calibration("erd", self._erd, scale)
