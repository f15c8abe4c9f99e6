"""Scoring against a rest that is measured once, and a decoder that is fitted once."""

from collections.abc import Sequence
from dataclasses import replace

from bci.eeg.fitted.fitting import FitJob
from bci.eeg.fitted.stream import EegStream
from bci.eeg.fitted.trainer import Trainer
from bci.scoring.adapting import NO_EEG_EITHER, AdaptingRule, with_efforts, with_help
from bci.scoring.published import FixedRestRule
from bci.scoring.rule import Level
from bci.setup import Setup
from foundation.channels import Side, other_side
from foundation.events import DecoderFit, Measured, PhaseCue, TrialCue, Window
from foundation.montage import Modality
from foundation.signals import Chunk
from protocols.trials import SCORING_FROM_EEG, STORED_DECODER_WORKS

_IMPLAUSIBLE = 5.0  # times the effort of the assessment's fist


class FirstAdaptiveRule(AdaptingRule, FixedRestRule):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.eeg: EegStream | None = None
        self.trainer: Trainer | None = None
        if setup.site:
            self.eeg = EegStream(setup.montage["eeg"].only(setup.signals.eeg), setup.mains)
            self.trainer = Trainer(setup, self.eeg)
        self._brain_now: tuple[float, float, str] = (-1.0, 0.0, "")  # time, effort, artifact

    @property
    def facts(self) -> frozenset[str]:
        facts = {
            SCORING_FROM_EEG: "eeg" in self.signals and self.trainer,
            STORED_DECODER_WORKS: self.trainer and self.trainer.stored_decoder_works,
        }
        return frozenset(fact for fact, holds in facts.items() if holds)

    @property
    def wanted_fit(self) -> FitJob | None:
        return self.trainer.job if self.trainer else None

    def add(self, modality: Modality, chunk: Chunk, *, after_gap: bool) -> None:
        super().add(modality, chunk, after_gap=after_gap)
        if modality == "eeg" and self.eeg:
            self.eeg.add(chunk, after_gap=after_gap)

    def advance(self, now: float) -> None:
        if self.trainer:
            self.trainer.collect_stillness(now)

    def forget_before(self, modality: Modality, moment: float) -> None:
        super().forget_before(modality, moment)
        if modality == "eeg" and self.eeg:
            self.eeg.forget_before(moment)

    def note_phase(self, phase: PhaseCue) -> None:
        super().note_phase(phase)
        if self.trainer:
            self.trainer.note_phase(phase)

    def measure(self, trial: TrialCue) -> Measured:
        if trial.measure != "calibration" or not self.trainer:
            return super().measure(trial)
        span = (trial.windows[0][0], trial.windows[-1][1])
        return Measured(self.trainer.add_trial(span, trial.active))

    def finish_assessment(self) -> None:
        before = self.assessment
        super().finish_assessment()
        if self.assessment is not before and "eeg" not in self.signals:
            self.eeg = self.trainer = None  # from here on it is only recorded

    def finish_calibration(self) -> None:
        if self.trainer:
            self.trainer.finish_block()

    def adopt(self, outcome: DecoderFit) -> None:
        if self.trainer:
            self.trainer.adopt(outcome)

    def lacks(self) -> str:
        trainer = self.trainer
        if "eeg" not in self.signals or (trainer and trainer.calibration):
            return super().lacks()
        if not trainer:
            return NO_EEG_EITHER
        if not trainer.fall_back_on_stillness():
            return "Too little clean EEG at rest to score from. Check the cap and start again."
        self._tell(
            "There are no trials of watching alone, so the EEG is compared with still rest. "
            "Watching lowers these rhythms too, so points may come without effort."
        )
        return super().lacks()

    def level(self) -> Level | None:
        efforts, held = [], ""
        parts = self._sides_just_now()
        if "emg" in self.signals:
            if "affected" not in parts:
                return None
            efforts.append(parts["affected"])
        if "eeg" in self.signals:
            if not (self.eeg and self.trainer and self.trainer.calibration):
                return None
            if self.eeg.newest != self._brain_now[0]:
                latest = self.eeg.latest()
                calibration = self.trainer.calibration
                effort = self._brain_now[1] if latest.fault else calibration.effort(latest.clean)
                self._brain_now = (self.eeg.newest, effort, latest.fault)
            efforts.append(self._brain_now[1])
            _, parts["eeg"], held = self._brain_now
        floor = self._floor()
        thresholds = self._difficulty.thresholds(self.signals, floor)
        return Level(min(efforts), thresholds, held, floor, parts)

    def _sides_just_now(self) -> dict[str, float]:
        emg, assessment, affected = self.emg, self.assessment, self.setup.affected
        if not (emg and assessment):
            return {}
        steady = emg.steady(emg.just_now)
        return {
            name: assessment.scales[side].effort(steady[side])
            for name, side in (("affected", affected), ("healthy", other_side(affected)))
            if assessment.is_voluntary(side)
        }

    def judge(self, trial: TrialCue, measured: Measured) -> Measured:
        windows, efforts, decoder = trial.windows, {}, None
        if "emg" in self.signals:
            efforts["emg"] = self._muscle_effort(self.setup.affected, windows)
            if efforts["emg"] > _IMPLAUSIBLE:
                reason = "EMG far above the fist, as from a loose electrode or a spasm"
                return replace(measured, reason=reason)
        if "eeg" in self.signals:
            assert self.eeg and self.trainer and self.trainer.calibration
            found = self.eeg.windows((windows[0][0], windows[-1][1]))
            if found.fault:
                return replace(measured, reason=found.fault)
            efforts["eeg"] = self.trainer.calibration.effort(found.clean)
            decoder = self.trainer.calibration.name
        measured = replace(with_efforts(measured, efforts), decoder=decoder)
        healthy = other_side(self.setup.affected)
        if self.emg and self.assessment and self.assessment.is_voluntary(healthy):
            measured = with_help(measured, self._muscle_effort(healthy, windows))
        return self.grade(trial.trial, measured, self._floor(), self._floor())

    def _floor(self) -> float:
        floors = []
        if "emg" in self.signals and self.assessment:
            floors.append(self.assessment.scales[self.setup.affected].floor)
        if "eeg" in self.signals and self.trainer and self.trainer.calibration:
            floors.append(self.trainer.calibration.scale.floor)
        return max(floors)

    def _muscle_effort(self, side: Side, windows: Sequence[Window]) -> float:
        assert self.emg and self.assessment
        return self.assessment.scales[side].effort(self.emg.steady(windows)[side])
