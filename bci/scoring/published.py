"""The rule of Lin et al. 2023, as published. docs/scoring.md shows where it fails."""

from collections.abc import Sequence

from bci.emg.assessment import Assessment
from bci.scoring.fixed_rest import FixedRestRule
from bci.scoring.rule import Level, scored
from foundation.channels import other_side
from foundation.events import Measured, TrialCue, Window


def m_max(assessment: Assessment) -> float:
    return sum(assessment.side_fist.values()) / 2


class PublishedRule(FixedRestRule):
    def level(self) -> Level | None:
        if not (self.emg and self.assessment):
            return None
        strengths = self.emg.rms(self.emg.just_now)
        full, affected = m_max(self.assessment), self.setup.affected
        parts = {"affected": strengths[affected] / full}
        parts["healthy"] = strengths[other_side(affected)] / full
        return Level(sum(parts.values()) / 2, self.setup.scoring.first_thresholds, parts=parts)

    def judge(self, trial: TrialCue, measured: Measured) -> Measured:
        return scored(measured, self._effort(trial.windows), self.setup.scoring.first_thresholds)

    def _effort(self, windows: Sequence[Window]) -> float:
        assert self.emg and self.assessment
        return sum(self.emg.rms(windows).values()) / 2 / m_max(self.assessment)
