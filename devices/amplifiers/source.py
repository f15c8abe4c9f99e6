"""What every source of samples offers."""

from typing import Protocol

from foundation.events import Event
from foundation.signals import Chunk, Origin, Stream


class Source(Protocol):
    streams: tuple[Stream, ...]
    latencies: tuple[float, ...]  # seconds, one for each stream
    origin: Origin
    notes: list[str]  # for the therapist; whoever reads the samples takes them away
    follows_a_script: bool  # its samples assume the timeline as printed, so nothing may repeat

    @property
    def fault(self) -> str:
        """Why it is silent and, after a semicolon, what to do; if it knows more than that it is."""

    def start(self) -> float:
        """Begin to deliver, and return the time at which the timeline starts."""

    def read(self, now: float) -> list[Chunk]:
        """Everything that has arrived since the last call. Never blocks."""

    def follow(self, event: Event) -> None:
        """Hear what the session does. Called from the thread that reads."""

    def close(self) -> None: ...
