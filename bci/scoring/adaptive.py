"""Scoring the affected side against doing nothing, at a difficulty that follows the patient."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from bci.eeg.brain import Brain
from bci.eeg.fitting import FitJob
from bci.emg.assessment import Assessment
from bci.emg.muscles import Muscles
from bci.history import Window
from bci.scoring.difficulty import Difficulty
from bci.scoring.fatigue import FatigueWatch
from bci.scoring.rule import Level, Rule, scored
from bci.scoring.sense import Drive, Effort
from bci.setup import Setup
from foundation.channels import other_side
from foundation.montage import Modality
from foundation.signals import Chunk
from protocols.trials import SCORING_FROM_EEG, STORED_DECODER_WORKS

_EEG_SWING = 2.5  # times the floor, by which the mean of a few efforts can fall for no reason


class AdaptiveRule(Rule):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.muscles = Muscles(setup, self.notes) if setup.signals.emg else None
        self.brain = Brain(setup, self.notes) if setup.site else None
        self._difficulty = Difficulty(setup, self.notes)
        self._fatigue = FatigueWatch()

    @property
    def assessment(self) -> Assessment | None:
        return self.muscles.assessment if self.muscles else None

    @property
    def signals(self) -> tuple[str, ...]:
        asked, assessment = self.setup.scoring.signal, self.assessment
        if asked == "eeg" or (assessment and not assessment.is_voluntary(self.setup.affected)):
            return ("eeg",)
        return ("emg", "eeg") if asked == "both" else ("emg",)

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

    def note_phase(self, phase: dict[str, Any]) -> None:
        if phase["scene"] == "break":
            self._fatigue.rested()
        for sense in (self.muscles, self.brain):
            if sense:
                sense.note_phase(phase)

    def measure(self, trial: dict[str, Any]) -> dict[str, Any]:
        measure, windows = trial["measure"], trial["windows"]
        if measure == "calibration":
            return self._calibrate(windows, works=trial["active"])
        if measure == "effort":
            return self._strengths(windows) | self._judge(trial["trial"], windows)
        assert self.muscles
        if measure == "rest":
            fault = self.muscles.add_rest(windows)
        else:
            fault = self.muscles.add_fist(windows, trial["side"])
        return {"reason": fault} if fault else self._strengths(windows)

    def finish_assessment(self) -> None:
        assessment, doubt = self.muscles.finish_assessment() if self.muscles else (None, "")
        if doubt:
            self.notes.append(("unscorable", {"text": doubt}))
        elif assessment:
            self.notes.append(("assessment", asdict(assessment)))
            self.review()

    def finish_calibration(self) -> None:
        if self.brain:
            self.brain.finish_calibration()

    def finish_efforts(self) -> None:
        if self.brain and "eeg" in self.signals:
            self.brain.sum_up()

    def adopt(self, outcome: dict[str, Any]) -> None:
        if self.brain:
            self.brain.adopt(outcome)

    def review(self) -> None:
        if self.signals == ("eeg",) and self.setup.scoring.signal != "eeg":
            self._tell("Scores come from the EEG, since the affected side shows no voluntary EMG.")

    def nudge(self, *, harder: bool) -> None:
        self._difficulty.nudge(self.signals, self._floor, harder=harder)

    def lacks(self) -> str:
        if "eeg" not in self.signals:
            if self.assessment:
                self.brain = None  # from here on the EEG is only recorded
            return super().lacks()
        if not self.brain:
            return (
                "The affected side shows no voluntary EMG, and the protocol has no EEG over its "
                "motor cortex to score from. Add C3, Cz and C4 to signals.eeg."
            )
        return self.brain.lacks() or super().lacks()

    def level(self) -> Level | None:
        sides = {"affected": self.setup.affected, "healthy": other_side(self.setup.affected)}
        now = {
            name: self.muscles.effort_now(side)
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

    def _strengths(self, windows: Sequence[Window]) -> dict[str, Any]:
        if not (self.muscles and (strengths := self.muscles.strengths(windows))):
            return {}
        affected = self.setup.affected
        healthy = other_side(affected)
        return {"affected_uv": 1e6 * strengths[affected], "healthy_uv": 1e6 * strengths[healthy]}

    def _efforts(self, windows: Sequence[Window], *, scored: bool = False) -> dict[str, Effort]:
        efforts = {}
        if self.muscles and "emg" in self.signals:
            efforts["emg"] = self.muscles.effort(self.setup.affected, windows)
        if self.brain and "eeg" in self.signals:
            efforts["eeg"] = self.brain.effort(windows, scored=scored)
        return efforts

    def _calibrate(self, windows: Sequence[Window], *, works: bool) -> dict[str, Any]:
        """Watching among the scored trials is first judged as they are, and then learnt from."""
        if not self.brain:
            return {}
        columns: dict[str, Any] = {}
        if not works and self._difficulty.begun:
            efforts = self._efforts(windows).values()
            if not any(effort.fault for effort in efforts):
                columns["idle_effort"] = min(effort.value for effort in efforts)
                two, _ = self._difficulty.thresholds(self.signals, self._floor())
                columns |= {"two_points_from": two, "signal": "+".join(self.signals)}
        fault = self.brain.learn(windows, "imagery" if works else "nothing")
        return {"reason": fault} if fault else columns

    def _judge(self, trial: int, windows: Sequence[Window]) -> dict[str, Any]:
        columns: dict[str, Any] = {"rule": "adaptive", "signal": "+".join(self.signals)}
        efforts = self._efforts(windows, scored=True)
        if fault := next((effort.fault for effort in efforts.values() if effort.fault), ""):
            return {"reason": fault}
        columns |= {f"{signal}_effort": effort.value for signal, effort in efforts.items()}
        # With both signals, both must show the effort.
        effort, floor = min(effort.value for effort in efforts.values()), self._floor()
        healthy = other_side(self.setup.affected)
        if self.muscles and self.assessment and self.assessment.is_voluntary(healthy):
            helped = self.muscles.effort(healthy, windows)
            if not helped.fault:
                own = max(0.0, columns.get("emg_effort", effort))
                columns["compensation"] = max(0.0, helped.value - own)
        if self.muscles and self.signals == ("emg",):
            columns["idle_effort"] = self.muscles.idle_effort(windows)
        columns |= scored(effort, self._difficulty.begin(self.signals, floor))
        self._difficulty.adapt(self.signals, floor, trial, columns["score"])
        swing = floor * (_EEG_SWING if "eeg" in self.signals else 1)
        if (left := self._fatigue.fall(effort, swing)) is not None:
            self.notes.append(("fatigue", {"trial": trial, "effort_left": left}))
        if self.brain and "eeg" in self.signals:
            columns["decoder"] = self.brain.decoder
            self.brain.learn(windows, "scored")
        return columns
