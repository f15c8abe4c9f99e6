"""What a scoring rule offers, and the table of rules."""

from collections.abc import Callable
from typing import Protocol

from bci.assessment import Assessment
from bci.emg import Strengths
from bci.scoring.published import PublishedRule
from protocols.schema import Scoring


class Rule(Protocol):
    thresholds: tuple[float, float]  # the efforts from which 2 and 3 points are earned

    def effort(self, strengths: Strengths) -> float:
        """1 is the assessment's fist."""


RULES: dict[str, Callable[[Scoring, Assessment], Rule]] = {"published": PublishedRule}


def points(effort: float, thresholds: tuple[float, float]) -> int:
    return 1 + sum(effort >= threshold for threshold in thresholds)
