"""Telling bursts from losses in a live stream, and putting late samples back where they happened.

A loss delays all later samples for good. A burst delays some, and the stream then catches up.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from foundation.signals import Chunk

GAP = 0.25  # seconds between samples; stamps may jitter by less without any loss
SILENCE = 1.5  # a fault; Bluetooth amplifiers deliver in bursts of up to half a second
BURSTS = (
    "The signal arrives in bursts, which makes the feedback late by up to half a second. If it "
    "comes through a USB dongle, as a Cyton's does, set the latency timer of its port to 1 ms."
)
_SLIGHT = 0.03  # seconds of lateness that are left alone
_MEMORY = 10.0  # seconds
_MARGIN = 1.3  # times the most that the stream has lately caught up
_LONG, _OFTEN = 0.06, 5  # seconds, and times in the memory


def spread(chunk: Chunk, sfreq: float) -> Chunk:
    """A burst that was stamped on arrival, whole or piece by piece, as it happened."""
    counted = np.arange(len(chunk.stamps)) / sfreq
    # No sample happened later than one period before the next.
    stamps = np.minimum.accumulate((chunk.stamps - counted)[::-1])[::-1] + counted
    return replace(chunk, stamps=stamps)


def unbroken_parts(chunk: Chunk, sfreq: float, *, piecewise: bool = True) -> Iterator[Chunk]:
    """The chunk, spread out, and cut wherever samples were lost or the clock jumped."""
    steps = chunk.stamps[1:] - chunk.stamps[:-1]
    if not len(steps) or 0.25 / sfreq <= steps.min() <= steps.max() <= GAP:
        yield chunk
        return
    at_once = len(steps) >= 3 and 2 * np.count_nonzero(np.abs(steps) < 0.25 / sfreq) > len(steps)
    if at_once or (piecewise and -GAP < steps.min() < 0.25 / sfreq):
        chunk = spread(chunk, sfreq)
    breaks = np.flatnonzero(np.abs(np.diff(chunk.stamps)) > GAP) + 1
    for first, stop in pairwise([0, *breaks, len(chunk.stamps)]):
        yield replace(chunk, samples=chunk.samples[first:stop], stamps=chunk.stamps[first:stop])


class Cadence:
    """Follows one stream, also where a burst trickles in over many chunks."""

    def __init__(self, sfreq: float) -> None:
        self.sfreq = sfreq
        self._count = 0
        # Each with its time, in samples' seconds:
        self._delays: deque[tuple[float, float]] = deque()  # lately, and since the last loss
        self._caught_up: deque[tuple[float, float]] = deque()
        self._waits: deque[float] = deque(maxlen=_OFTEN)

    @property
    def bursts(self) -> bool:
        return len(self._waits) == _OFTEN and self._waits[-1] - self._waits[0] < _MEMORY

    def placed(self, chunk: Chunk) -> Iterator[Chunk]:
        """Its unbroken parts."""
        for part in unbroken_parts(chunk, self.sfreq):
            late = self._lateness(float(part.stamps[0]) + part.clock_offset, len(part.stamps))
            if late:
                part = replace(part, stamps=part.stamps - late)
            if part.stamps is not chunk.stamps and chunk.stamps[0] - part.stamps[0] > _LONG:
                self._note_wait()
            yield part

    def _note_wait(self) -> None:
        now = self._count / self.sfreq
        if not self._waits or now - self._waits[-1] > GAP:
            self._waits.append(now)

    def _lateness(self, first: float, count: int) -> float:
        now, self._count = self._count / self.sfreq, self._count + count
        delay = first - now
        for kept, seconds in ((self._delays, SILENCE), (self._caught_up, _MEMORY)):
            while kept and kept[0][0] < now - seconds:
                kept.popleft()
        delays = [earlier for _, earlier in self._delays] or [delay]
        late, early = delay - min(delays), max(delays) - delay
        if _SLIGHT < early < SILENCE / 2:
            self._caught_up.append((now, early))
        bearable = _MARGIN * max((early for _, early in self._caught_up), default=0.0)
        if late > max(bearable, GAP) or early >= SILENCE / 2:  # a loss, or the clock has jumped
            self._delays.clear()
        self._delays.append((now, delay))
        return late if 0 < late <= bearable else 0.0
