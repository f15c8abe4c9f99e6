"""Noticing that no frame has been drawn for seconds."""

import threading
from collections.abc import Callable

from foundation.events import Event, Stall

LONGEST_FRAME = 2.0  # seconds
FROZEN = "the picture froze"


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
