"""The one clock of a session: LSL's, or a virtual one that waits for no one."""

import time
from typing import Protocol

from foundation.lsl import load_lsl


class Clock(Protocol):
    virtual: bool

    def now(self) -> float: ...

    def wait_until(self, moment: float) -> None: ...


class RealClock:
    virtual = False

    def __init__(self) -> None:
        self._read = load_lsl().local_clock

    def now(self) -> float:
        return self._read()

    def wait_until(self, moment: float) -> None:
        time.sleep(max(0.0, moment - self.now()))


class VirtualClock:
    virtual = True

    def __init__(self) -> None:
        self._now = 0.0

    def now(self) -> float:
        return self._now

    def wait_until(self, moment: float) -> None:
        self._now = max(self._now, moment)
