"""Thresholds that move toward a success rate: Kaernbach's (1991) weighted up-down method.

A success raises a threshold by (1 - rate) of a step and a failure lowers it by `rate` of one, so
it comes to rest exactly where the patient succeeds at that rate.
"""

import math
from dataclasses import dataclass

from bci.scoring.rule import Thresholds
from protocols.schema import Scoring

_STEP = 0.25  # in the logarithm of effort
_FIRST_STEP = 0.75  # a new patient starts easy, and climbs fast until the first miss
_THREE_POINT_STEP = 0.1  # three points go to half of the successes
_LEAST_RATIO = 1.15  # of the two thresholds
_HIGHEST_THREE = 0.95  # so that a full effort always earns three points


@dataclass
class Staircase:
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
