"""What a running session asks of its process."""

import gc
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

from game.controls import Command, Controls

# Each system has only some: Ctrl-Break is Windows's, and a closed terminal is SIGHUP elsewhere.
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP")
_CONTINUOUS, _SYSTEM_REQUIRED, _DISPLAY_REQUIRED = 0x80000000, 0x1, 0x2


@contextmanager
def stopping_on_signals(controls: Controls) -> Iterator[None]:
    """Ctrl-C ends the session as the Stop key does."""
    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:
        numbers.remove(signal.SIGHUP)  # under nohup
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    before = {n: signal.signal(n, lambda *_: controls.send(Command.STOP)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def undisturbed() -> Iterator[None]:
    # A full pass of the garbage collector over all that is loaded would cost several frames.
    gc.freeze()
    # No one touches the keyboard for an hour, and Windows would go to sleep.
    _ask_windows_for(_CONTINUOUS | _SYSTEM_REQUIRED | _DISPLAY_REQUIRED)
    try:
        # Matrices here are small, and BLAS threads that spin would take the cores from the frame.
        with threadpool_limits(1):
            yield
    finally:
        _ask_windows_for(_CONTINUOUS)
        gc.unfreeze()


def _ask_windows_for(state: int) -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetThreadExecutionState(ctypes.c_uint(state))
