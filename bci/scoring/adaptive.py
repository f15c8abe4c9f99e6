"""Scoring the affected side against doing nothing, at a difficulty that follows the patient."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from bci.eeg.brain import Brain
from bci.eeg.fitted.fitting import FitJob
from bci.emg.assessment import Assessment
from bci.emg.muscles import Muscles
from bci.scoring.adapting import NO_EEG_EITHER, AdaptingRule, with_efforts, with_help
from bci.scoring.effort import Drive, Effort
from bci.scoring.rule import Level, with_strengths
from bci.setup import Setup
from foundation.channels import other_side
from foundation.events import Assessed, DecoderFit, Measured, PhaseCue, TrialCue, Unscorable, Window
from foundation.montage import Modality
from foundation.signals import Chunk
from protocols.trials import SCORING_FROM_EEG, STORED_DECODER_WORKS

_EEG_SWING = 2.5  # times the floor, by which the mean of a few efforts can fall for no reason


class AdaptiveRule(AdaptingRule):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.muscles = Muscles(setup, self.notes) if setup.signals.emg else None
        self.brain = Brain(setup, self.notes) if setup.site else None

    @property
    def assessment(self) -> Assessment | None:
        return self.muscles.assessment if self.muscles else None

    @property
    def facts(self) -> frozenset[str]:
        if not (self.brain and "eeg" in self.signals):
            return frozenset()
        return frozenset([SCORING_FROM_EEG, *[STORED_DECODER_WORKS] * self.brain.stored_works])

    @property
    def wanted_fit(self) -> FitJob | None:
        return self.brain.wanted_fit if self.brain else None

    def add(self, modality: Modality, chunk: Chunk, *, after_gap: bool) -> None:
        if sense := self.muscles if modality == "emg" else self.brain:
            sense.add(chunk, after_gap=after_gap)

    def forget_before(self, modality: Modality, moment: float) -> None:
        if sense := self.muscles if modality == "emg" else self.brain:
            sense.forget_before(moment)

    def note_phase(self, phase: PhaseCue) -> None:
        super().note_phase(phase)
        for sense in (self.muscles, self.brain):
            if sense:
                sense.note_phase(phase)

    def measure(self, trial: TrialCue) -> Measured:
        measure, windows = trial.measure, trial.windows
        if measure == "calibration":
            return self._calibrate(windows, works=trial.active)
        if measure == "effort":
            return self._judge(trial.trial, windows)
        assert self.muscles
        if measure == "rest":
            fault = self.muscles.add_rest(windows)
        else:
            fault = self.muscles.add_fist(windows, trial.side)
        return Measured(fault) if fault else self._strengths(windows)

    def finish_assessment(self) -> None:
        assessment, doubt = self.muscles.finish_assessment() if self.muscles else (None, "")
        if doubt:
            self.notes.append(Unscorable(doubt))
        elif assessment:
            self.notes.append(Assessed(**asdict(assessment)))
            self.review()

    def finish_calibration(self) -> None:
        if self.brain:
            self.brain.finish_calibration()

    def finish_efforts(self) -> None:
        if self.brain and "eeg" in self.signals:
            self.brain.sum_up()

    def adopt(self, outcome: DecoderFit) -> None:
        if self.brain:
            self.brain.adopt(outcome)

    def lacks(self) -> str:
        if "eeg" not in self.signals:
            if self.assessment:
                self.brain = None  # from here on the EEG is only recorded
            return super().lacks()
        if not self.brain:
            return NO_EEG_EITHER
        return self.brain.lacks() or super().lacks()

    def level(self) -> Level | None:
        sides = {"affected": self.setup.affected, "healthy": other_side(self.setup.affected)}
        now = {
            name: self.muscles.effort_now(side, scored="emg" in self.signals)
            for name, side in sides.items()
            if self.muscles and self.assessment and self.assessment.is_voluntary(side)
        }
        if self.brain and "eeg" in self.signals:
            now["eeg"] = self.brain.effort_now()
        counted = [now["affected" if signal == "emg" else "eeg"] for signal in self.signals]
        floor = self._floor()
        return Level(
            min(effort.value for effort in counted),
            self._difficulty.thresholds(self.signals, floor),
            next((effort.fault for effort in counted if effort.fault), ""),
            floor,
            {name: effort.value for name, effort in now.items()},
        )

    def drives(self, since: float, now: float) -> list[Drive]:
        first, *second = self._scoring()
        # The brain's state changes slowly, so its latest one gates the muscles'.
        gate = self.brain.drive_now() if second and self.brain else 1.0
        return [(time, min(drive, gate)) for time, drive in first.drives(since, now)]

    def _scoring(self) -> list[Muscles | Brain]:
        senses = {"emg": self.muscles, "eeg": self.brain}
        return [sense for signal in self.signals if (sense := senses[signal])]

    def _floor(self) -> float:
        return float(max(sense.floor for sense in self._scoring()))  # JSON takes no numpy score

    def _strengths(self, windows: Sequence[Window]) -> Measured:
        strengths = self.muscles.strengths(windows) if self.muscles else None
        return with_strengths(strengths, self.setup.affected)

    def _efforts(self, windows: Sequence[Window], *, scored: bool = False) -> dict[str, Effort]:
        efforts = {}
        if self.muscles and "emg" in self.signals:
            efforts["emg"] = self.muscles.effort(self.setup.affected, windows)
        if self.brain and "eeg" in self.signals:
            efforts["eeg"] = self.brain.effort(windows, scored=scored)
        return efforts

    def _calibrate(self, windows: Sequence[Window], *, works: bool) -> Measured:
        """Watching among the scored trials is first judged as they are, and then learnt from."""
        measured = Measured()
        if not self.brain:
            return measured
        if not works and self._difficulty.begun:
            efforts = self._efforts(windows).values()
            if not any(effort.fault for effort in efforts):
                idle = min(effort.value for effort in efforts)
                two, _ = self._difficulty.thresholds(self.signals, self._floor())
                measured = Measured(
                    idle_effort=idle, two_points_from=two, signal="+".join(self.signals)
                )
        fault = self.brain.learn(windows, "imagery" if works else "nothing")
        return Measured(fault) if fault else measured

    def _judge(self, trial: int, windows: Sequence[Window]) -> Measured:
        measured, efforts = self._strengths(windows), self._efforts(windows, scored=True)
        if fault := next((effort.fault for effort in efforts.values() if effort.fault), ""):
            return replace(measured, reason=fault)
        values = {signal: effort.value for signal, effort in efforts.items()}
        measured, floor = with_efforts(replace(measured, rule="adaptive"), values), self._floor()
        healthy = other_side(self.setup.affected)
        if self.muscles and self.assessment and self.assessment.is_voluntary(healthy):
            helped = self.muscles.effort(healthy, windows)
            measured = measured if helped.fault else with_help(measured, helped.value)
        if self.muscles and self.signals == ("emg",):
            measured = replace(measured, idle_effort=self.muscles.idle_effort(windows))
        swing = floor * (_EEG_SWING if "eeg" in self.signals else 1)
        measured = self.grade(trial, measured, floor, swing)
        if self.brain and "eeg" in self.signals:
            measured = replace(measured, decoder=self.brain.decoder)
            self.brain.learn(windows, "scored")
        return measured
