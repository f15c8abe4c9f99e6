"""The EMG's plain size against a rest that is measured once, as Lin et al. 2023 take it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from bci.emg.assessment import Assessment, Assessor
from bci.emg.stream import EmgStream
from bci.history import Window
from bci.scoring.rule import Rule
from bci.setup import Setup
from foundation.channels import other_side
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

    def measure(self, trial: dict[str, Any]) -> dict[str, Any]:
        emg, affected = self.emg, self.setup.affected
        measure, windows = trial["measure"], trial["windows"]
        columns: dict[str, Any] = {}
        if measure == "calibration":
            return columns
        if emg and (fault := emg.fault(windows)):
            if measure != "effort" or "emg" in self.signals:
                return {"reason": fault}
        elif emg:
            strengths = emg.rms(windows)
            columns["affected_uv"] = 1e6 * strengths[affected]
            columns["healthy_uv"] = 1e6 * strengths[other_side(affected)]
        if measure == "effort":
            return columns | {"rule": self.setup.scoring.rule} | self.judge(trial["trial"], windows)
        assert emg and self._assessor
        if measure == "rest":
            self._assessor.add_rest(emg.filtered(windows))
        else:
            self._assessor.add_fist(emg.filtered(windows), trial["side"])
        return columns

    def finish_assessment(self) -> None:
        if not (self._assessor and (assessment := self._assessor.result())):
            return
        if doubt := self._assessor.doubt(assessment, self.setup.affected):
            self.notes.append(("unscorable", {"text": doubt}))
            return
        self._assessment = assessment
        self.notes.append(("assessment", asdict(assessment)))
        self.review()

    def judge(self, trial: int, windows: Sequence[Window]) -> dict[str, Any]:
        """The columns of a scored trial's result, or only the `reason` why it is void."""
        raise NotImplementedError
