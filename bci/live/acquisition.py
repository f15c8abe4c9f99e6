"""The loop that takes samples in, puts them on disk first, and then scores them."""

import queue
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future

from bci.eeg.fitted.fitting import FitJob, Fitter
from bci.engine import Engine
from bci.live.signal_faults import SignalFaults
from devices.amplifiers.source import Source
from foundation.clock import Clock
from foundation.errors import SessionEndedError
from foundation.events import Advice, DecoderFit, Event, Stall
from foundation.signals import Chunk
from protocols.trials import SCORING_FROM_EEG
from records.recorder import Recorder

LONGEST_FRAME = 2.0  # seconds
FROZEN = "the picture froze"
_POLL = 0.08  # seconds; each turn gives a reading, and its cost hardly depends on its length
_ONE_FRAME = 0.012
_JUST_DONE = 0.005  # seconds after a frame, within which a turn still ends before the next


class StallWatch:
    """Whichever thread wakes first reports it: the frame's own, or another while that hangs."""

    def __init__(self, post: Callable[[Event], None]) -> None:
        self.on_stall: Callable[[], None] = lambda: None  # must be safe from any thread
        self._post = post
        self._lock = threading.Lock()
        self._last_frame: float | None = None
        self._reported = False

    def check(self, now: float) -> None:
        with self._lock:
            since = self._last_frame
            if since is not None and now - since > LONGEST_FRAME and not self._reported:
                self._reported = True
                self._post(Event(since, Stall(FROZEN)))
                self.on_stall()

    def frame(self, now: float) -> float | None:
        """When the stall began that this frame ends, if it ends one."""
        self.check(now)
        with self._lock:
            since = self._last_frame if self._reported else None
            self._last_frame, self._reported = now, False
        return since


class Acquisition:
    """Runs in a thread of its own or, on a virtual clock, whenever `keep_up` is called.

    Events and samples pass through one thread, so the recording holds them in the very order in
    which the engine met them.
    """

    def __init__(
        self,
        source: Source,
        engine: Engine,
        recorder: Recorder,
        fitter: Fitter,
        clock: Clock,
        start: float,
        known_dead: Iterable[str] = (),
    ) -> None:
        self.reading = engine.reading()
        self.stalls = StallWatch(self.post)
        self.signal = SignalFaults(source, engine.setup, known_dead)
        self._signal_fault = ""
        self._source = source
        self._engine = engine
        self._recorder = recorder
        self._fitter = fitter
        self._fitting: tuple[FitJob, Future[DecoderFit]] | None = None
        self._frame_done = threading.Event()
        self._frame_done_at = 0.0
        self._clock = clock
        self._events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        self._error: BaseException | None = None
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None
        self._start = start
        if not clock.virtual:
            self._thread = threading.Thread(target=self._run, name="acquisition", daemon=True)
            self._thread.start()

    @property
    def fault(self) -> str:
        return self._recorder.fault or self._signal_fault

    def post(self, event: Event) -> None:
        self._events.put(event)

    def frame_done(self) -> None:
        """The frame has finished its Python work, and is about to wait for the graphics card."""
        self._frame_done_at = time.monotonic()
        self._frame_done.set()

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

    @property
    def unwritten(self) -> OSError | None:
        """Once it is finished: why the end of the recording is not on disk."""
        return self._recorder.error

    def _run(self) -> None:
        try:
            due = time.monotonic()
            while not self._closing.wait(due - time.monotonic()):
                # Working while the frame waits, the two never compete for the interpreter.
                if time.monotonic() - self._frame_done_at > _JUST_DONE:
                    self._frame_done.clear()
                    self._frame_done.wait(_ONE_FRAME)
                due = time.monotonic()
                self._pump()
                due += max(_JUST_DONE, self._engine.next_step_in or _POLL)
        except BaseException as error:
            self._error = error

    def _pump(self) -> None:
        now = self._clock.now()
        self._take_events()
        chunks = self._source.read(now)
        # The whole process may have stood still, and these samples must not decide a trial then.
        self.stalls.check(self._clock.now())
        self._take_events()
        for chunk in chunks:
            self._take(chunk)
            self.signal.add(chunk)
        while self._source.notes:
            self._take(Event(now, Advice(self._source.notes.pop(0))))
        self._see_to_fit(now)
        self.reading = self._engine.reading()
        age = now - max(self._engine.complete_until, self._start)
        self._signal_fault = self.signal.fault(
            age, eeg_is_scored=SCORING_FROM_EEG in self.reading.facts
        )

    def _see_to_fit(self, now: float) -> None:
        job = self._engine.wanted_fit
        if job is None:
            return
        try:
            if self._fitting is None or self._fitting[0] is not job:
                self._fitting = (job, self._fitter.submit(job))
            outcome = self._fitting[1].result() if self._fitting[1].done() else None
        except Exception as error:  # the worker may even have been killed
            raise SessionEndedError(f"The decoder could not be fitted: {error!r}.") from error
        if outcome:
            self._take(Event(now, outcome))

    def _take_events(self) -> None:
        while not self._events.empty():
            event = self._events.get()
            self._source.follow(event)
            self._take(event)

    def _take(self, item: Chunk | Event) -> None:
        self._recorder.write(item)
        for outcome in self._engine.feed(item):
            self._recorder.write(outcome)
