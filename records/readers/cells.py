"""Numbers, times of day and headings in a table's cells, as spreadsheets spell them."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from foundation.channels import muscle_name, scalp_name
from foundation.settings.units import volts_per

Mark = Literal[".", ","]  # before the decimals

_MISSING = {
    "", "nan", "-nan", "na", "n/a", "null", "none", "-", "?",
    "#n/a", "#num!", "#value!", "#div/0!", "#ref!", "#name?", "#null!",
}  # fmt: skip
_TIME = r"(elapsed[ _]?)?(times?([ _]?stamps?)?|date[ _]?time|t|sec(ond)?s?|ms|zeit|时间戳?)\b.*"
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
    elif text.endswith("-"):
        text = f"-{text[:-1]}"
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


def starts_like_a_number(cell: str) -> bool:
    """Such as `12.5 uV`, which is no event's name."""
    return bool(re.match(r"[-+(]?\d+[.,]\d+(?![.\d])|-\d|\d+ ?\w?[Vs]$", tidy(cell)))


def label_and_unit(cell: str) -> tuple[str, str]:
    """`C3 (µV)`, `C3_uV` and `Time [ms]`."""
    text = tidy(cell)
    match = re.fullmatch(
        r"(.{1,99}?)\s*(?:[(\[]\s*(?:in )?([^()\[\]]+?)\s*[)\]]|[ _/](\w+))", text[:200]
    )
    unit = (match[2] or match[3]) if match else ""
    if match and (volts_per(unit) or (is_time(match[1]) and unit.casefold() != "stamp")):
        return match[1], unit
    return text, ""


def is_time(label: str) -> bool:
    return bool(re.fullmatch(_TIME, label.casefold()))


def is_electrode(cell: str) -> bool:
    label, _ = label_and_unit(cell)
    return bool(scalp_name(label) or muscle_name(label))


def time_of_day(cell: str) -> float | None:
    """Seconds. The date is passed over, so its spelling does not matter."""
    match = _CLOCK.search(tidy(cell))
    if match is None:
        return None
    return 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3].replace(",", "."))
