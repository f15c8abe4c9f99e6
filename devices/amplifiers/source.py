"""What every source of samples offers."""

from foundation.clock import Clock
from foundation.events import Event
from foundation.signals import Chunk, Origin, Stream


class Source:
    """A subclass sets `origin` and `streams`, and writes `read`."""

    origin: Origin
    streams: tuple[Stream, ...]
    latencies: tuple[float, ...] = ()  # seconds, one for each stream, if they are known
    follows_a_script = False  # its samples assume the timeline as printed, so nothing may repeat

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.notes: list[str] = []  # for the therapist; whoever reads the samples takes them away

    @property
    def fault(self) -> str:
        """Why it is silent and, after a semicolon, what to do; if it knows more than that it is."""
        return ""

    def start(self) -> float:
        """Begin to deliver, and return the time at which the timeline starts."""
        return self.clock.now()

    def read(self, now: float) -> list[Chunk]:
        """Everything that has arrived since the last call. Never blocks."""
        raise NotImplementedError

    def follow(self, event: Event) -> None:
        """Hear what the session does. Called from the thread that reads."""

    def close(self) -> None:
        pass
