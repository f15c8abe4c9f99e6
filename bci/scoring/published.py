"""The rule of Lin et al. 2023, as published. docs/scoring.md shows where it fails."""

from bci.assessment import Assessment
from bci.emg import Strengths
from protocols.schema import Scoring


class PublishedRule:
    def __init__(self, scoring: Scoring, assessment: Assessment) -> None:
        self.thresholds = (scoring.two_points_from, scoring.three_points_from)
        self.m_max = sum(assessment.side_fist.values()) / 2

    def effort(self, strengths: Strengths) -> float:
        return sum(strengths.values()) / 2 / self.m_max
