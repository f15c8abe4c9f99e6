"""Talking to whoever sits at the terminal. Standard output is kept for results."""

import contextlib
import io
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import TextIO

_QUIET = 5.0  # seconds between lines of progress in a log


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(c if c == "\n" or c.isprintable() else " " for c in text)


def tell(message: str) -> None:
    with contextlib.suppress(OSError):  # a closed terminal must not end a session
        print(printable(message), file=sys.stderr, flush=True)


def someone_is_typing() -> bool:
    return _is_terminal(sys.stdin)


def speak_utf8() -> None:
    """A Windows pipe or file has a code page, which may lack a name's characters."""
    for output in (sys.stdout, sys.stderr):
        if isinstance(output, io.TextIOWrapper):
            asked = output.isatty() or os.environ.get("PYTHONIOENCODING")
            output.reconfigure(encoding=None if asked else "utf-8", errors="backslashreplace")


def _is_terminal(stream: TextIO | None) -> bool:
    if stream is None or not stream.isatty():
        return False
    if sys.platform == "win32":  # where NUL and serial ports pass for terminals too
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_uint()
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    return True


@contextlib.contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """Gives a function of what is being done, how many are finished, and of how many."""
    from rich import console, progress

    columns = (*progress.Progress.get_default_columns()[:2], progress.MofNCompleteColumn())
    screen, told = console.Console(stderr=True), time.monotonic()
    bars = progress.Progress(
        *columns,
        progress.TimeElapsedColumn(),
        console=screen,
        transient=True,
        redirect_stdout=False,
    )
    task = bars.add_task("Reading", total=None)

    def show(doing: str, done: int, total: int) -> None:
        nonlocal told
        bars.update(task, description=doing, completed=done, total=total)
        if not screen.is_terminal and time.monotonic() - told > _QUIET:
            told = time.monotonic()
            tell(f"{doing}: {done} of {total}")

    with bars if screen.is_terminal else contextlib.nullcontext():
        yield show
