"""A recording, played from its first sample."""

from dataclasses import replace

import numpy as np

from devices.amplifiers.source import Source
from foundation.clock import Clock
from foundation.events import Event, Pause, Resume
from foundation.recording import Recording
from foundation.signals import Chunk, Origin


class ReplaySource(Source):
    follows_a_script = True

    def __init__(self, recording: Recording, clock: Clock) -> None:
        super().__init__(clock)
        self._tracks = recording.tracks
        # Stamps may jitter backwards; a sample is never played ahead of the one before it.
        self._due = [np.maximum.accumulate(t.times) - recording.start for t in self._tracks]
        self._first = recording.start
        self._played = [0] * len(self._tracks)
        self._zero = 0.0
        self._paused_at: float | None = None
        self.streams = tuple(
            replace(stream, dtype="float32") if stream.dtype == "float64" else stream
            for stream in recording.streams
        )
        self.origin: Origin = "simulated" if recording.origin == "simulated" else "replayed"

    @property
    def finished(self) -> bool:
        return all(played == len(due) for played, due in zip(self._played, self._due, strict=True))

    def start(self) -> float:
        self.rewind(self.clock.now())
        return self._zero

    def rewind(self, zero: float) -> None:
        self._zero = zero
        self._played = [0] * len(self._tracks)

    def read(self, now: float) -> list[Chunk]:
        position = (now if self._paused_at is None else self._paused_at) - self._zero
        chunks = []
        for index, track in enumerate(self._tracks):
            first, last = self._played[index], int(np.searchsorted(self._due[index], position))
            if last > first:
                samples = track.samples[first:last].astype(self.streams[index].dtype)
                stamps = track.times[first:last] - self._first + self._zero
                chunks.append(Chunk(index, samples, stamps))
                self._played[index] = last
        return chunks

    def follow(self, event: Event) -> None:
        # The recording waits with the timeline, so that the two stay aligned.
        if isinstance(event.what, Pause):
            self._paused_at = event.time
        elif isinstance(event.what, Resume) and self._paused_at is not None:
            self._zero += event.time - self._paused_at
            self._paused_at = None
