"""The thresholds of a session: where they start, how they move, and why."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from bci.scoring.rule import Thresholds
from bci.setup import Setup
from foundation.events import Advice, Finding, ThresholdChange
from protocols.schema import Scoring

_STEP = 0.25  # in the logarithm of effort
_FIRST_STEP = 0.75  # a new patient starts easy, and climbs fast until the first miss
_THREE_POINT_STEP = 0.1  # three points go to half of the successes
_LEAST_RATIO = 1.15  # of the two thresholds
_HIGHEST_THREE = 0.95  # so that a full effort always earns three points
# One trial of EEG says far less about the effort than one of EMG, so it moves the thresholds less.
_EEG_PACE = 0.4
_EEG_SLACK = 0.85  # and a few lucky ones do not lift them off the floor


@dataclass
class Staircase:
    """Kaernbach's (1991) weighted up-down method.

    A success raises a threshold by (1 - rate) of a step and a failure lowers it by `rate` of one,
    so it comes to rest exactly where the patient succeeds at that rate.
    """

    scoring: Scoring
    two: float
    three: float
    climbing: bool = True
    pace: float = 1.0  # scales the steps after trials
    slack: float = 1.0  # it may sink to this share of the floor, and has to climb back from there

    def thresholds(self, floor: float) -> Thresholds:
        """`floor` is the resting noise, which outranks every bound."""
        two = max(floor, min(max(self.two, self.scoring.easiest), self.scoring.hardest))
        three = min(max(self.three, _LEAST_RATIO * two), _HIGHEST_THREE)
        return two, max(three, 1.01 * two)

    def nudge(self, steps: int, floor: float) -> None:
        """By hand: harder for positive steps."""
        self.two, self.three = (t * math.exp(_STEP * steps) for t in self.thresholds(floor))
        self.two, self.three = self.thresholds(floor)
        self.climbing = False

    def step(self, score: int, floor: float) -> None:
        self._settle(floor)
        self.climbing &= score > 1
        step = _FIRST_STEP if self.climbing else _STEP * self.pace
        self.two *= math.exp(step * ((score > 1) - self.scoring.success_rate))
        if score > 1:
            self.three *= math.exp(_THREE_POINT_STEP * (score - 2.5))
        self._settle(floor)

    def _settle(self, floor: float) -> None:
        self.two, self.three = self.thresholds(self.slack * floor)[0], self.thresholds(floor)[1]


def scale_name(signal: str, rule_version: int) -> str:
    """Thresholds carry over only on one scale, and version 2 has another for the EEG."""
    return signal if rule_version == 1 or signal == "emg" else f"{signal}/2"


class Difficulty:
    """`signals` are what scores come from, which may change until the first score."""

    def __init__(self, setup: Setup, notes: list[Finding]) -> None:
        self._setup = setup
        self._notes = notes
        self._staircase: Staircase | None = None  # from the first score on
        self._early_nudges = 0

    @property
    def begun(self) -> bool:
        return self._staircase is not None

    def thresholds(self, signals: Sequence[str], floor: float) -> Thresholds:
        return self._current(signals, floor).thresholds(floor)

    def begin(self, signals: Sequence[str], floor: float) -> Thresholds:
        """The thresholds for a trial that is about to be scored."""
        if self._staircase is None:
            self._staircase = self._current(signals, floor)
            why = "carried over" if self._carried(signals) else "the starting values"
            why += ", changed by the therapist" if self._early_nudges else ""
            self._log(signals, None, self._staircase.thresholds(floor), why)
        return self._staircase.thresholds(floor)

    def adapt(self, signals: Sequence[str], floor: float, trial: int, score: int) -> None:
        assert self._staircase
        scoring, before = self._setup.scoring, self._staircase.thresholds(floor)
        self._staircase.step(score, floor)
        after = self._staircase.thresholds(floor)
        if after != before:
            why = "harder after a success" if score > 1 else "easier after a miss"
            bounds = {scoring.easiest: "easiest", scoring.hardest: "hardest"}
            bound = (bounds | {floor: "resting noise"}).get(after[0])
            self._log(signals, trial, after, why + (f"; at the bound: {bound}" if bound else ""))

    def nudge(self, signals: Sequence[str], floor: Callable[[], float], *, harder: bool) -> None:
        word, steps = ("harder", 1) if harder else ("easier", -1)
        if self._staircase is None:
            self._early_nudges += steps
            text = f"The first scored trial will be {word}, as far as the bounds allow."
        else:
            before = self._staircase.thresholds(floor())
            self._staircase.nudge(steps, floor())
            two, three = after = self._staircase.thresholds(floor())
            self._log(signals, None, after, f"made {word} by the therapist")
            bound = f" Two points cannot be made {word}." if two == before[0] else ""
            text = f"Two points now need {two:.0%} effort, and three {three:.0%}.{bound}"
        self._notes.append(Advice(text))

    def _current(self, signals: Sequence[str], floor: float) -> Staircase:
        if self._staircase:
            return self._staircase
        scoring, carried = self._setup.scoring, self._carried(signals)
        two, three = carried or scoring.first_thresholds
        staircase = Staircase(scoring, two, three, climbing=not carried)
        if "eeg" in signals and self._setup.rule_version > 1:
            staircase = replace(staircase, climbing=False, pace=_EEG_PACE, slack=_EEG_SLACK)
        if self._early_nudges:
            staircase.nudge(self._early_nudges, floor)
        return staircase

    def _carried(self, signals: Sequence[str]) -> Thresholds | None:
        return self._setup.thresholds.get(scale_name("+".join(signals), self._setup.rule_version))

    def _log(
        self, signals: Sequence[str], trial: int | None, thresholds: Thresholds, reason: str
    ) -> None:
        self._notes.append(ThresholdChange(trial, "+".join(signals), *thresholds, reason))
