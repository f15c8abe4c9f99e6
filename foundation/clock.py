"""The one clock of a session: LSL's, or a virtual one that waits for no one."""

import time
from typing import Protocol

from foundation.lsl import load_lsl


class Clock(Protocol):
    virtual: bool
    ahead_of_lsl: float  # seconds; only a resumed session, which keeps its old time, is

    def now(self) -> float: ...

    def wait_until(self, moment: float) -> None: ...


class RealClock:
    virtual = False

    def __init__(self, start: float | None = None) -> None:
        self._read = load_lsl().local_clock
        self.ahead_of_lsl = 0.0 if start is None else start - self._read()

    def now(self) -> float:
        return self._read() + self.ahead_of_lsl

    def wait_until(self, moment: float) -> None:
        time.sleep(max(0.0, moment - self.now()))


class VirtualClock:
    virtual = True
    ahead_of_lsl = 0.0

    def __init__(self, start: float = 0.0) -> None:
        self._now = start

    def now(self) -> float:
        return self._now

    def wait_until(self, moment: float) -> None:
        self._now = max(self._now, moment)
