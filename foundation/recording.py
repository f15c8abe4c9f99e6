"""A recording in memory, whatever file it came from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

from foundation.events import Event
from foundation.montage import Montage
from foundation.signals import Channel, Chunk, Floats, Origin, Stream


@dataclass(frozen=True)
class Track:
    stream: Stream
    samples: NDArray[Any]  # (times, channels), in the channels' own units
    times: Floats  # seconds, on one clock for the whole recording

    def as_chunk(self, index: int) -> Chunk:
        return Chunk(index, self.samples, self.times)

    def with_channels(self, channels: Iterable[Channel]) -> "Track":
        return replace(self, stream=replace(self.stream, channels=tuple(channels)))


@dataclass(frozen=True)
class Annotation:
    time: float
    duration: float
    text: str


@dataclass(frozen=True)
class Recording:
    tracks: tuple[Track, ...]
    annotations: tuple[Annotation, ...] = ()
    mains: float | None = None  # Hz, if the file says
    # Only Ideomotor's own sessions, and their BIDS exports, have these.
    montage: Montage | None = None
    events: tuple[Event, ...] = ()
    origin: Origin = "live"
    notes: tuple[str, ...] = ()  # sentences on what the reader decided or doubts
    bad_channels: tuple[str, ...] = ()  # labels that the file marks as bad

    def with_notes(self, *notes: str) -> "Recording":
        return replace(self, notes=(*self.notes, *notes))

    @property
    def streams(self) -> tuple[Stream, ...]:
        return tuple(track.stream for track in self.tracks)

    @property
    def start(self) -> float:
        return min((float(t.times[0]) for t in self.tracks if len(t.times)), default=0.0)

    @property
    def duration(self) -> float:
        ends = (t.times[-1] + 1 / t.stream.sfreq for t in self.tracks if len(t.times))
        return float(max(ends, default=self.start)) - self.start
