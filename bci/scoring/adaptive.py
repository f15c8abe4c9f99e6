"""Scoring the affected side above its own rest, at a difficulty that follows the patient."""

from collections.abc import Sequence
from typing import Any

from bci.history import Window
from bci.scoring.fatigue import FatigueWatch
from bci.scoring.rule import Level, Rule, Thresholds, scored
from bci.scoring.staircase import Staircase
from bci.senses import Senses
from bci.setup import Setup
from foundation.channels import Side, other_side

_IMPLAUSIBLE = 5.0  # times the effort of the assessment's fist


class AdaptiveRule(Rule):
    def __init__(self, setup: Setup, senses: Senses) -> None:
        super().__init__(setup, senses)
        self._staircase: Staircase | None = None  # from the first score on
        self._early_nudges = 0
        self._fatigue = FatigueWatch()
        self._brain_now: tuple[float, float, str] = (-1.0, 0.0, "")  # time, effort, artifact

    @property
    def signals(self) -> tuple[str, ...]:
        asked, assessment = self.setup.scoring.signal, self.senses.assessment
        if asked == "eeg" or (assessment and not assessment.is_voluntary(self.setup.affected)):
            return ("eeg",)
        return ("emg", "eeg") if asked == "both" else ("emg",)

    def review(self) -> None:
        if self.signals == ("eeg",) and self.setup.scoring.signal != "eeg":
            self._tell("Scores come from the EEG, since the affected side shows no voluntary EMG.")

    def rested(self) -> None:
        self._fatigue.rested()

    def nudge(self, *, harder: bool) -> None:
        word, steps = ("harder", 1) if harder else ("easier", -1)
        if self._staircase is None:
            self._early_nudges += steps
            self._tell(f"The first scored trial will be {word}, as far as the bounds allow.")
            return
        floor = self._floor()
        before = self._staircase.thresholds(floor)
        self._staircase.nudge(steps, floor)
        two, three = after = self._staircase.thresholds(floor)
        self._log(None, after, f"made {word} by the therapist")
        bound = f" Two points cannot be made {word}." if two == before[0] else ""
        self._tell(f"Two points now need {two:.0%} effort, and three {three:.0%}.{bound}")

    def lacks(self) -> str:
        trainer = self.senses.trainer
        if "eeg" not in self.signals or (trainer and trainer.calibration):
            return super().lacks()
        if not trainer:
            return (
                "The affected side shows no voluntary EMG, and the protocol has no EEG over its "
                "motor cortex to score from. Add C3, Cz and C4 to signals.eeg."
            )
        if not trainer.fall_back_on_stillness():
            return "Too little clean EEG at rest to score from. Check the cap and start again."
        self._tell(
            "There are no trials of watching alone, so the EEG is compared with still rest. "
            "Watching lowers these rhythms too, so points may come without effort."
        )
        return super().lacks()

    def level(self) -> Level | None:
        senses, efforts, held = self.senses, [], ""
        parts = self._sides_just_now()
        if "emg" in self.signals:
            if "affected" not in parts:
                return None
            efforts.append(parts["affected"])
        if "eeg" in self.signals:
            if not (senses.eeg and senses.trainer and senses.trainer.calibration):
                return None
            if senses.eeg.newest != self._brain_now[0]:
                latest = senses.eeg.latest()
                calibration = senses.trainer.calibration
                effort = self._brain_now[1] if latest.fault else calibration.effort(latest.clean)
                self._brain_now = (senses.eeg.newest, effort, latest.fault)
            efforts.append(self._brain_now[1])
            _, parts["eeg"], held = self._brain_now
        floor = self._floor()
        return Level(min(efforts), self._current_staircase().thresholds(floor), held, floor, parts)

    def _sides_just_now(self) -> dict[str, float]:
        emg, assessment, affected = self.senses.emg, self.senses.assessment, self.setup.affected
        if not (emg and assessment):
            return {}
        steady = emg.steady(emg.just_now)
        return {
            name: assessment.scales[side].effort(steady[side])
            for name, side in (("affected", affected), ("healthy", other_side(affected)))
            if assessment.is_voluntary(side)
        }

    def judge(self, trial: int, windows: Sequence[Window]) -> dict[str, Any]:
        senses = self.senses
        columns: dict[str, Any] = {"signal": "+".join(self.signals)}
        if "emg" in self.signals:
            columns["emg_effort"] = self._muscle_effort(self.setup.affected, windows)
            if columns["emg_effort"] > _IMPLAUSIBLE:
                return {"reason": "EMG far above the fist, as from a loose electrode or a spasm"}
        if "eeg" in self.signals:
            assert senses.eeg and senses.trainer and senses.trainer.calibration
            found = senses.eeg.windows((windows[0][0], windows[-1][1]))
            if found.fault:
                return {"reason": found.fault}
            columns["eeg_effort"] = senses.trainer.calibration.effort(found.clean)
            columns["decoder"] = senses.trainer.calibration.name
        # With both signals, both must show the effort.
        effort = min(columns[f"{signal}_effort"] for signal in self.signals)
        healthy = other_side(self.setup.affected)
        assessed = senses.emg and senses.assessment and senses.assessment.is_voluntary(healthy)
        if assessed:
            own = max(0.0, columns.get("emg_effort", effort))
            columns["compensation"] = max(0.0, self._muscle_effort(healthy, windows) - own)
        thresholds = (self._staircase or self._begin()).thresholds(self._floor())
        columns |= scored(effort, thresholds)
        self._adapt(trial, columns["score"], thresholds)
        if (left := self._fatigue.fall(effort, self._floor())) is not None:
            self.notes.append(("fatigue", {"trial": trial, "effort_left": left}))
        return columns

    def _current_staircase(self) -> Staircase:
        """Until the first score, the signal may still change, and with it what is carried over."""
        if self._staircase:
            return self._staircase
        scoring, carried = self.setup.scoring, self._carried()
        two, three = carried or scoring.first_thresholds
        staircase = Staircase(scoring, two, three, climbing=not carried)
        if self._early_nudges:
            staircase.nudge(self._early_nudges, self._floor())
        return staircase

    def _carried(self) -> Thresholds | None:
        return self.setup.thresholds.get("+".join(self.signals))

    def _begin(self) -> Staircase:
        self._staircase = self._current_staircase()
        why = "carried over" if self._carried() else "the starting values"
        why += ", changed by the therapist" if self._early_nudges else ""
        self._log(None, self._staircase.thresholds(self._floor()), why)
        return self._staircase

    def _adapt(self, trial: int, score: int, before: Thresholds) -> None:
        assert self._staircase
        floor, scoring = self._floor(), self.setup.scoring
        self._staircase.step(score, floor)
        after = self._staircase.thresholds(floor)
        if after == before:
            return
        why = "harder after a success" if score > 1 else "easier after a miss"
        bounds = {scoring.easiest: "easiest", scoring.hardest: "hardest", floor: "resting noise"}
        self._log(
            trial,
            after,
            why + (f"; at the bound: {bounds[after[0]]}" if after[0] in bounds else ""),
        )

    def _log(self, trial: int | None, thresholds: Thresholds, reason: str) -> None:
        change: dict[str, Any] = {
            "after_trial": trial,
            "signal": "+".join(self.signals),
            "reason": reason,
        }
        change |= {"two_points_from": thresholds[0], "three_points_from": thresholds[1]}
        self.notes.append(("thresholds", change))

    def _floor(self) -> float:
        senses, floors = self.senses, []
        if "emg" in self.signals and senses.assessment:
            floors.append(senses.assessment.scales[self.setup.affected].floor)
        if "eeg" in self.signals and senses.trainer and senses.trainer.calibration:
            floors.append(senses.trainer.calibration.scale.floor)
        return max(floors)

    def _muscle_effort(self, side: Side, windows: Sequence[Window]) -> float:
        assert self.senses.emg and self.senses.assessment
        return self.senses.assessment.scales[side].effort(self.senses.emg.steady(windows)[side])
