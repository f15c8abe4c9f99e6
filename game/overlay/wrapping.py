"""Break a user's text into lines: between English words, and between Mandarin characters."""

import re
import unicodedata
from collections.abc import Callable

_WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef"
_OPENING, _CLOSING = "（《「『“‘", "，。、；：？！）》」』”’…"
# A piece is never split if it can be helped: punctuation stays with its character.
_PIECE = re.compile(rf" *[{_OPENING}]*(?:[{_WIDE}]|[^ {_WIDE}]+)[{_CLOSING}]*")


def plain(text: str) -> str:
    """Without control characters, some of which Panda3D would read as markup."""
    lines = [" ".join(line.split()) for line in text.strip().splitlines()]
    return "\n".join(
        "".join(c for c in line if unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
        for line in lines
    )


def wrap(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """Lines of plain `text` no wider than `width`, where `measure` gives a string's width."""
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for piece in _PIECE.findall(paragraph):
            for part in [piece] if measure(piece) <= width else piece:
                if line and used + measure(part) > width:
                    lines.append(line)
                    line, used, part = "", 0.0, part.lstrip()
                line, used = line + part, used + measure(part)
        lines.append(line)
    return lines
