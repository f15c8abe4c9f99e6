"""Break a user's text into lines: between English words, and between Mandarin characters."""

import re
import unicodedata
from collections.abc import Callable

_UNSEEN = ("Cc", "Cf", "Cs")
_WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef"
_OPENING, _CLOSING = "（《「『“‘", "，。、；：？！）》」』”’…"
# A piece is never split if it can be helped: punctuation stays with its character.
_PIECE = re.compile(rf" *[{_OPENING}]*(?:[{_WIDE}]|[^ {_WIDE}]+)[{_CLOSING}]*")


def plain(text: str) -> str:
    """Without control characters, some of which Panda3D would read as markup."""
    kept = "".join(c for c in text if c.isspace() or unicodedata.category(c) not in _UNSEEN)
    return "\n".join(" ".join(line.split()) for line in kept.strip().splitlines())


def wrap(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """Lines of plain `text` no wider than `width`, where `measure` gives a string's width."""
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for piece in _PIECE.findall(paragraph):
            for part in [piece] if measure(piece.lstrip()) <= width else piece:
                if line and used + measure(part) > width:
                    lines.append(line)
                    line, used, part = "", 0.0, part.lstrip()
                line, used = line + part, used + measure(part)
        lines.append(line)
    return lines


def wrap_evenly(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """As many lines as `wrap` makes, but of like length, with no word left alone on the last."""
    lines = wrap(text, width, measure)
    if len(lines) == 1 or "\n" in text:
        return lines
    even = max(1.15 * measure(text) / len(lines), *map(measure, _PIECE.findall(text)))
    return min(wrap(text, min(even, width), measure), lines, key=len)
