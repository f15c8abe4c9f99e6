"""The EEG, as the adaptive rule sees it."""

from collections.abc import Sequence
from typing import Any

from bci.eeg.fitting import FitJob
from bci.eeg.stream import EegStream
from bci.history import Window
from bci.scoring.sense import Drive, Effort, Note
from bci.setup import Setup
from bci.version1.trainer import Trainer
from foundation.signals import Chunk


class Brain:
    def __init__(self, setup: Setup, notes: list[Note]) -> None:
        self._stream = EegStream(setup.montage["eeg"].only(setup.signals.eeg), setup.mains)
        self._trainer = Trainer(setup, self._stream)

    @property
    def stored_works(self) -> bool:
        return self._trainer.stored_decoder_works

    @property
    def wanted_fit(self) -> FitJob | None:
        return self._trainer.job

    @property
    def decoder(self) -> str:
        return self._trainer.calibration.name if self._trainer.calibration else ""

    @property
    def floor(self) -> float:
        return self._trainer.calibration.scale.floor if self._trainer.calibration else 0.0

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        self._stream.add(chunk, after_gap=after_gap)
        self._trainer.collect_stillness(self._stream.newest)

    def forget_before(self, moment: float) -> None:
        self._stream.forget_before(moment)

    def note_phase(self, phase: dict[str, Any]) -> None:
        self._trainer.note_phase(phase)

    def finish_calibration(self) -> None:
        self._trainer.finish_block()

    def adopt(self, outcome: dict[str, Any]) -> None:
        self._trainer.adopt(outcome)

    def lacks(self) -> str:
        if self._trainer.calibration or self._trainer.fall_back_on_stillness():
            return ""
        return "Too little clean EEG at rest to score from. Check the cap and start again."

    def learn(self, windows: Sequence[Window], label: str) -> str:
        span = (windows[0][0], windows[-1][1])
        return "" if label == "scored" else self._trainer.add_trial(span, label == "imagery")

    def effort(self, windows: Sequence[Window]) -> Effort:
        return self._effort(self._stream.windows((windows[0][0], windows[-1][1])))

    def effort_now(self) -> Effort:
        return self._effort(self._stream.latest())

    def drives(self, since: float, now: float) -> list[Drive]:
        return [(now, float(self.effort_now().value >= self.floor))]

    def _effort(self, found: Any) -> Effort:
        assert self._trainer.calibration
        return (
            Effort(fault=found.fault)
            if found.fault
            else Effort(self._trainer.calibration.effort(found.clean))
        )
