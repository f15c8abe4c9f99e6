"""Numbers and lists within sentences."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def listed(items: Iterable[object]) -> str:
    *first, last = [str(item) for item in items] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def on_a_clock(seconds: int) -> str:
    """65 is 1:05."""
    return "{}:{:02}".format(*divmod(max(seconds, 0), 60))
