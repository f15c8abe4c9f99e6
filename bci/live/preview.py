"""The last seconds of a source, for looking at before a session."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from bci.samples.cadence import Cadence
from foundation.signals import Chunk, Stream
from records.timing import unbroken_runs

_RATE_TOLERANCE = 0.05


class Preview:
    def __init__(self, streams: Sequence[Stream], seconds: float) -> None:
        self._streams = streams
        self._seconds = seconds
        self._cadences = [Cadence(stream.sfreq) for stream in streams]
        self._chunks: list[deque[Chunk]] = [deque() for _ in streams]

    def add(self, chunk: Chunk) -> None:
        kept = self._chunks[chunk.stream]
        for part in self._cadences[chunk.stream].placed(chunk):
            kept.append(Chunk(part.stream, part.samples, part.stamps + part.clock_offset))
        while abs(kept[-1].stamps[-1] - kept[0].stamps[-1]) > self._seconds:
            kept.popleft()

    @property
    def bursts(self) -> bool:
        return any(cadence.bursts for cadence in self._cadences)

    def joined(self, stream: int) -> Chunk | None:
        """Safe from another thread. Its stamps are on the session's clock."""
        chunks = tuple(self._chunks[stream])
        if not chunks:
            return None
        samples = np.concatenate([chunk.samples for chunk in chunks])
        return Chunk(stream, samples, np.concatenate([chunk.stamps for chunk in chunks]))

    def true_rate(self, stream: int) -> float:
        """The declared rate, unless the samples clearly come at another."""
        declared, chunk = self._streams[stream].sfreq, self.joined(stream)
        if chunk is None:
            return declared
        run = max(unbroken_runs(chunk.stamps, declared), key=lambda run: run.stop - run.first)
        off = abs(run.sfreq / declared - 1) > _RATE_TOLERANCE
        return float(round(run.sfreq)) if off and run.sfreq >= 1 else declared
