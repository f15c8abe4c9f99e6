"""YAML as plain text values that remember their lines.

Every scalar stays text until a setting's own type reads it, so that `1:30`, `010` and `off`
never turn into something else on the way.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from foundation.errors import UserError

MAX_BYTES = 200_000
MAX_DEPTH = 20
MAX_VALUES = 20_000  # counted, like the characters, after aliases are expanded
MOST_PROBLEMS = 50  # in one message
LIMITS = (
    f"the limit is {MAX_DEPTH} nested levels, {MAX_VALUES:,} values and {MAX_BYTES:,} characters, "
    "with every alias written out."
)

KeyPath = tuple[str | int, ...]


@lru_cache(maxsize=MAX_VALUES)
def plain_key(key: str) -> str:
    """`Break after`, `break-after` and `break_after` are one key."""
    return re.sub(r"[\s_‐–—−-]+", "_", unicodedata.normalize("NFKC", key).strip().casefold())


def key_in(section: Iterable[Any], name: str) -> Any:
    """The key as the section spells it, or else as given."""
    return next((key for key in section if plain_key(str(key)) == plain_key(name)), name)


def plain_path(path: KeyPath) -> KeyPath:
    return tuple(plain_key(part) if isinstance(part, str) else part for part in path)


@dataclass(frozen=True)
class Place:
    source: Path | str  # a file, or the command-line option that gave the value
    line: int = 0

    def __str__(self) -> str:
        return f"{self.source}, line {self.line}" if self.line else str(self.source)


@dataclass(frozen=True)
class Problem:
    place: Place
    message: str


class SettingsError(UserError):
    """Every problem found in a file."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = sorted(
            dict.fromkeys(problems), key=lambda p: (str(p.place.source), p.place.line)
        )
        lines = [f"{p.place}: {_brief(p.message)}" for p in self.problems[:MOST_PROBLEMS]]
        if len(lines) > 1:
            more = "More than " * (len(self.problems) > len(lines))
            lines.insert(0, f"{more}{len(lines)} problems:")
        super().__init__("\n".join(lines))


def _brief(message: str) -> str:
    """A message may quote a value of any length."""
    return message if len(message) < 800 else f"{message[:200]} ... {message[-400:]}"


@dataclass
class Document:
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[KeyPath, Place] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def place(self, path: KeyPath) -> Place:
        """Where a value was written or, if it is absent, the section that should hold it."""
        path = plain_path(path)
        while path not in self.places:
            path = path[:-1]
        return self.places[path]
