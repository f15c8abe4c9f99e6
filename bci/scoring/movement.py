"""How far a patient's effort has moved the limb in one trial."""

from collections.abc import Iterable, Sequence

from bci.scoring.effort import Drive
from foundation.events import Window

PACE = 1.6  # times the phases' own, so that a patient who starts late can still finish


class Movement:
    """It follows the samples' own times, so that rescoring gives the same.

    The driven phases make one movement. The limb may lag by any number of them, but never runs
    ahead of the end of the phase that is being cued.
    """

    def __init__(self, phases: Sequence[Window]) -> None:
        self.until = phases[0][0]
        self.started: float | None = None  # seconds after the first phase began
        self._phases = phases
        self._length = sum(end - start for start, end in phases)
        self._done = 0.0  # in seconds of the phases
        self._drive = 0.0

    @property
    def moved(self) -> float:
        return min(1.0, self._done / self._length)

    @property
    def speed(self) -> float:
        """Of `moved`, a second."""
        cued = 0.0
        for start, end in self._phases:
            cued += end - start
            if start <= self.until < end and self._done < cued:
                return PACE * self._drive / self._length
        return 0.0

    def follow(self, drives: Iterable[Drive]) -> None:
        for time, drive in drives:
            self.run_to(time)
            self._drive = drive
            if self.started is None and self.speed and time >= self._phases[0][0]:
                self.started = self.until - self._phases[0][0]

    def run_to(self, time: float) -> None:
        cued = 0.0
        for start, end in self._phases:
            cued += end - start
            if self._drive and (driven := min(time, end) - max(self.until, start)) > 0:
                if self.started is None:
                    self.started = max(self.until, start) - self._phases[0][0]
                self._done = min(cued, self._done + PACE * self._drive * driven)
        self.until = max(self.until, time)
