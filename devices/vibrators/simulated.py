"""A vibrator that only reports what a real one would do."""

import math
import threading

from devices.vibrators.limits import ROUNDING
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import Vibrator
from foundation.clock import Clock


class SimulatedVibrator(Vibrator):
    def __init__(self, spec: VibratorSpec, clock: Clock) -> None:
        super().__init__(spec, clock)
        self._reporting = threading.RLock()

    def keep_up(self) -> None:
        with self._reporting:
            self._advance(-math.inf, self._clock.now())

    def stop(self) -> None:
        with self._reporting:
            now = self._clock.now()
            self._advance(-math.inf, now - 2 * ROUNDING)  # what is due just now never begins
            super().stop()
            self._advance(now, now)

    def _advance(self, earliest: float, until: float) -> None:
        for change in self._schedule.advance(earliest, until):
            self._report(change)


connect = SimulatedVibrator
