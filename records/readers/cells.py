"""Numbers and times of day in a table's cells, as spreadsheets spell them."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Mark = Literal[".", ","]  # before the decimals

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "#num!", "#value!", "?"}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": ""})
_CLOCK = re.compile(r"(?<![\d:])(?:(\d{1,2}):)?(\d{1,2}):(\d\d(?:[.,]\d+)?)(?![\d:])")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{other} '])\d{{3}}(\1\d{{3}})*([{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


def tidy(cell: str) -> str:
    """Without what a spreadsheet puts around a number to keep it as text."""
    text = unicodedata.normalize("NFKC", cell).translate(_SIGNS).strip()
    return text[2:-1] if text.startswith('="') else text.strip("'“”")


def is_missing(cell: str) -> bool:
    return tidy(cell).casefold() in _MISSING


@lru_cache(maxsize=4096)
def number(cell: str, mark: Mark) -> float | None:
    """NaN for an empty cell, and None for text."""
    text = tidy(cell)
    if text.casefold() in _MISSING:
        return float("nan")
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = f"-{text[1:-1]}"
    if grouped := _GROUPED[mark].fullmatch(text):
        text = text.replace(grouped[1], "")
    if "_" in text or ("." if mark == "," else ",") in text:
        return None
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    return not is_missing(cell) and (number(cell, ".") is not None or number(cell, ",") is not None)


def time_of_day(cell: str) -> float | None:
    """Seconds. The date is passed over, so its spelling does not matter."""
    match = _CLOCK.search(tidy(cell))
    if match is None:
        return None
    return 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3].replace(",", "."))
