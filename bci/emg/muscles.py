"""The muscles, as the adaptive rule sees them."""

from collections.abc import Sequence
from typing import Any

from bci.emg.amplitude import Strengths
from bci.emg.assessment import Assessment, Assessor
from bci.emg.stream import EmgStream
from bci.history import Window
from bci.scoring.sense import Drive, Effort, Note
from bci.setup import Setup
from foundation.channels import Side
from foundation.signals import Chunk

_IMPLAUSIBLE = 5.0  # times the effort of the assessment's fist


class Muscles:
    def __init__(self, setup: Setup, notes: list[Note]) -> None:
        names, band = setup.signals.emg_channels, setup.scoring.emg_band
        self.assessment: Assessment | None = setup.assessment
        self._affected = setup.affected
        self._notes = notes
        self._stream = EmgStream(setup.montage["emg"].only(names), band, setup.mains)
        self._assessor = Assessor(names, self._stream.sfreq, band)

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        self._stream.add(chunk, after_gap=after_gap)

    def forget_before(self, moment: float) -> None:
        self._stream.forget_before(moment)

    def note_phase(self, phase: dict[str, Any]) -> None:
        """The data of a `phase` event, which tells when the patient is meant to rest."""

    def add_rest(self, windows: Sequence[Window]) -> str:
        """To the assessment. Returns why it cannot be used, or nothing."""
        if not (fault := self._stream.fault(windows)):
            self._assessor.add_rest(self._stream.filtered(windows))
        return fault

    def add_fist(self, windows: Sequence[Window], side: str) -> str:
        if not (fault := self._stream.fault(windows)):
            self._assessor.add_fist(self._stream.filtered(windows), side)
        return fault

    def finish_assessment(self) -> tuple[Assessment | None, str]:
        """It is taken up if there is one, and no reason to doubt it."""
        if not (assessment := self._assessor.result()):
            return None, ""
        if doubt := self._assessor.doubt(assessment, self._affected):
            return None, doubt
        self.assessment = assessment
        return assessment, ""

    def strengths(self, windows: Sequence[Window]) -> Strengths | None:
        """Each side's RMS, if it can be measured."""
        return None if self._stream.fault(windows) else self._stream.rms(windows)

    @property
    def floor(self) -> float:
        """The effort that the affected side can reach just now by doing nothing."""
        assert self.assessment
        return self.assessment.scales[self._affected].floor

    def effort(self, side: Side, windows: Sequence[Window]) -> Effort:
        assert self.assessment
        if fault := self._stream.fault(windows):
            return Effort(fault=fault)
        value = self.assessment.scales[side].effort(self._stream.steady(windows)[side])
        if side == self._affected and value > _IMPLAUSIBLE:
            return Effort(fault="EMG far above the fist, as from a loose electrode or a spasm")
        return Effort(value)

    def idle_effort(self, windows: Sequence[Window]) -> float | None:
        """What the affected side would have been given for the pause before this trial."""
        return None

    def effort_now(self, side: Side) -> Effort:
        assert self.assessment
        steady = self._stream.steady(self._stream.just_now)
        return Effort(self.assessment.scales[side].effort(steady[side]))

    def drives(self, since: float, now: float) -> list[Drive]:
        return [(now, float(self.effort_now(self._affected).value >= self.floor))]
