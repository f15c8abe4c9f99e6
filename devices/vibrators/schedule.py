"""Turning requested bursts into switching on and off, within the limits."""

import bisect
import math
import threading
from dataclasses import dataclass

from devices.vibrators.limits import ROUNDING, Exposure

_SHORTEST_BURST = 0.001  # seconds


@dataclass(frozen=True)
class Burst:
    frequency: float
    duration: float
    due: float


@dataclass(frozen=True)
class Start:
    time: float
    burst: Burst  # with the duration that was granted
    ending: str  # the reason that it ends with if nothing interrupts it: done or limit

    @property
    def end(self) -> float:
        return self.time + self.burst.duration


@dataclass(frozen=True)
class End:
    time: float
    reason: str


@dataclass(frozen=True)
class Skip:
    time: float
    burst: Burst
    reason: str


Change = Start | End | Skip


class Schedule:
    """Safe from any thread. It reads no clock, so that every kind can run it on its own."""

    def __init__(self, exposure: Exposure) -> None:
        self._exposure = exposure
        self._lock = threading.RLock()  # a signal handler may stop it from within a call
        self._waiting: list[tuple[float, Burst]] = []
        self._running: Start | None = None
        self._cancelled = False
        self._reached = -math.inf

    def add(self, burst: Burst, now: float) -> None:
        with self._lock:
            bisect.insort(self._waiting, (max(burst.due, now), burst), key=lambda entry: entry[0])

    def cancel(self) -> None:
        """The next `advance` gives an End that says 'stopped', whether anything runs or not."""
        with self._lock:
            self._waiting = []
            self._cancelled = True

    def abandon(self, now: float) -> list[Burst]:
        """End what runs, and hand back what is due, without starting it."""
        with self._lock:
            self._end(max(now, self._reached), "fault")
            due = [burst for wanted, burst in self._waiting if wanted <= now]
            del self._waiting[: len(due)]
            return due

    @property
    def next_start(self) -> float:
        with self._lock:
            return self._waiting[0][0] if self._waiting else math.inf

    def advance(self, earliest: float, until: float) -> list[Change]:
        """What happens up to `until`, for a device that cannot act before `earliest`."""
        changes: list[Change] = []
        with self._lock:
            earliest = max(earliest, self._reached)
            if self._cancelled:
                if self._running and self._running.end <= earliest + ROUNDING:
                    changes.append(self._end(earliest, self._running.ending))
                changes.append(self._end(earliest, "stopped"))
                self._cancelled = False
            while self._waiting and self._waiting[0][0] <= until:
                wanted, burst = self._waiting.pop(0)
                changes += self._begin(burst, max(wanted, earliest))
            if self._running and self._running.end <= until + ROUNDING:
                changes.append(self._end(self._running.end, self._running.ending))
        return changes

    def _begin(self, burst: Burst, time: float) -> list[Change]:
        # A late burst keeps its end, so that it never spills into the next phase.
        wanted = burst.duration - (time - burst.due)
        if wanted < _SHORTEST_BURST:
            return [Skip(time, burst, "late")]
        changes: list[Change] = [self._end(time, "replaced")] if self._running else []
        allowed = self._exposure.allowance(time).seconds
        if allowed < _SHORTEST_BURST:
            return [*changes, Skip(time, burst, "limit")]
        cut = allowed < wanted - ROUNDING
        granted = Burst(burst.frequency, allowed if cut else wanted, burst.due)
        self._running = Start(time, granted, "limit" if cut else "done")
        self._reached = time
        return [*changes, self._running]

    def _end(self, time: float, reason: str) -> End:
        running, self._running = self._running, None
        if running:
            if time >= running.end - ROUNDING:
                time, reason = min(time, running.end), running.ending
            self._exposure.record(running.time, time)
            self._reached = time
        return End(time, reason)
