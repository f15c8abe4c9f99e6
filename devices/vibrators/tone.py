"""A sine that follows a schedule's changes without a click."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from devices.vibrators.schedule import Change, End, Start

_RAMP = 0.005  # seconds


class Tone:
    def __init__(self, rate: int, level: float) -> None:
        self._rate = rate
        self._level = level
        self._frequency = 0.0
        self._turns = 0.0  # the phase runs on from one burst into the next
        self._gain = 0.0
        self._on = False

    def fill(self, block: NDArray[np.float32], begins: float, changes: Sequence[Change]) -> None:
        done = 0
        for change in changes:
            sample = min(len(block), max(done, round((change.time - begins) * self._rate)))
            self._continue(block[done:sample])
            done = sample
            if isinstance(change, Start):
                self._on, self._frequency = True, change.burst.frequency
            elif isinstance(change, End):
                self._on = False
        self._continue(block[done:])

    def _continue(self, part: NDArray[np.float32]) -> None:
        if not (len(part) and (self._on or self._gain)):
            part[:] = 0
            return
        elapsed = np.arange(1, len(part) + 1) / self._rate
        gain = np.clip(self._gain + (1 if self._on else -1) * elapsed / _RAMP, 0, 1)
        turns = self._turns + self._frequency * elapsed
        part[:] = self._level * gain * np.sin(2 * np.pi * turns)
        self._gain, self._turns = float(gain[-1]), float(turns[-1] % 1)
