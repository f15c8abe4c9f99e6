"""The loop that takes samples in, puts them on disk first, and then scores them."""

import queue
import threading

from bci.engine import Engine, Reading
from devices.amplifiers.source import Source
from foundation.clock import Clock
from foundation.signals import Chunk, Event
from records.recorder import Recorder

_POLL = 0.02  # seconds
_SILENCE = 1.5  # seconds; Bluetooth amplifiers deliver in bursts of up to half a second


class Acquisition:
    """Runs in a thread of its own or, on a virtual clock, whenever `keep_up` is called.

    Events and samples pass through one thread, so the recording holds them in the very order in
    which the engine met them.
    """

    def __init__(
        self, source: Source, engine: Engine, recorder: Recorder, clock: Clock, zero: float
    ) -> None:
        self.reading = Reading()
        self.latest: dict[str, Event] = {}  # the engine's last event of each kind
        self.silent = False
        self._source = source
        self._engine = engine
        self._recorder = recorder
        self._clock = clock
        self._events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        self._error: BaseException | None = None
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None
        self._zero = zero
        if not clock.virtual:
            self._thread = threading.Thread(target=self._run, name="acquisition", daemon=True)
            self._thread.start()

    def post(self, event: Event) -> None:
        self._events.put(event)

    def keep_up(self) -> None:
        """Called once a frame. Raises whatever went wrong in the background."""
        if self._clock.virtual:
            self._pump()
        if error := self._error or self._recorder.error:
            raise error

    def finish(self, end: Event) -> None:
        self._closing.set()
        if self._thread:
            self._thread.join()
        try:
            self.post(end)
            self._take_events()
            self.reading = self._engine.reading()
        finally:
            self._recorder.close()

    def _run(self) -> None:
        try:
            while not self._closing.wait(_POLL):
                self._pump()
        except BaseException as error:
            self._error = error

    def _pump(self) -> None:
        now = self._clock.now()
        self._take_events()
        for chunk in self._source.read(now):
            self._take(chunk)
        self.reading = self._engine.reading()
        age = now - max(self._engine.complete_until, self._zero)
        self.silent = age > _SILENCE and not self._source.follows_a_script

    def _take_events(self) -> None:
        while not self._events.empty():
            event = self._events.get()
            self._source.follow(event)
            self._take(event)

    def _take(self, item: Chunk | Event) -> None:
        self._recorder.write(item)
        for outcome in self._engine.feed(item):
            self._recorder.write(outcome)
            self.latest[outcome.kind] = outcome
