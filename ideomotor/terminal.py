"""Talking to whoever sits at the terminal. Standard output is kept for results."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

_QUIET = 5.0  # seconds between lines of progress in a log


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(c if c == "\n" or c.isprintable() else " " for c in text)


def tell(message: str) -> None:
    with contextlib.suppress(OSError):  # a closed terminal must not end a session
        print(printable(message), file=sys.stderr, flush=True)


def someone_is_typing() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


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
