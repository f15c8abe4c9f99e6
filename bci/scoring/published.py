"""The rule of Lin et al. 2023: the EMG's plain size against a rest that is measured once.

The manual shows where it fails.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace

from bci.emg.assessment import Assessment, Assessor
from bci.emg.stream import EmgStream
from bci.scoring.rule import Level, Rule, scored, with_strengths
from bci.setup import Setup
from foundation.channels import other_side
from foundation.events import Assessed, Measured, TrialCue, Unscorable, Window
from foundation.montage import Modality
from foundation.signals import Chunk


class FixedRestRule(Rule):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._assessment = setup.assessment
        self.emg: EmgStream | None = None
        self._assessor: Assessor | None = None
        if names := setup.signals.emg_channels:
            band = setup.scoring.emg_band
            self.emg = EmgStream(setup.montage["emg"].only(names), band, setup.mains)
            self._assessor = Assessor(names, self.emg.sfreq, band)

    @property
    def assessment(self) -> Assessment | None:
        return self._assessment

    def add(self, modality: Modality, chunk: Chunk, *, after_gap: bool) -> None:
        if modality == "emg" and self.emg:
            self.emg.add(chunk, after_gap=after_gap)

    def forget_before(self, modality: Modality, moment: float) -> None:
        if modality == "emg" and self.emg:
            self.emg.forget_before(moment)

    def measure(self, trial: TrialCue) -> Measured:
        emg, measure, windows = self.emg, trial.measure, trial.windows
        if measure == "calibration":
            return Measured()
        fault = emg.fault(windows) if emg else ""
        if fault and (measure != "effort" or "emg" in self.signals):
            return Measured(fault)
        measured = with_strengths(
            emg.rms(windows) if emg and not fault else None, self.setup.affected
        )
        if measure == "effort":
            return self.judge(trial, replace(measured, rule=self.setup.scoring.rule))
        assert emg and self._assessor
        if measure == "rest":
            self._assessor.add_rest(emg.filtered(windows))
        else:
            self._assessor.add_fist(emg.filtered(windows), trial.side)
        return measured

    def finish_assessment(self) -> None:
        if not (self._assessor and (assessment := self._assessor.result())):
            return
        if doubt := self._assessor.doubt(assessment, self.setup.affected):
            self.notes.append(Unscorable(doubt))
            return
        self._assessment = assessment
        self.notes.append(Assessed(**asdict(assessment)))
        self.review()

    def judge(self, trial: TrialCue, measured: Measured) -> Measured:
        """Add a score to what is measured, or the `reason` why the trial is void."""
        raise NotImplementedError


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
