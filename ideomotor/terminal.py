"""Talking to whoever sits at the terminal. Standard output is kept for results."""

import contextlib
import sys


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(c if c == "\n" or c.isprintable() else " " for c in text)


def tell(message: str) -> None:
    with contextlib.suppress(OSError):  # a closed terminal must not end a session
        print(printable(message), file=sys.stderr, flush=True)


def someone_is_typing() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()
