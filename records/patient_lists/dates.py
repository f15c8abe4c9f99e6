"""Dates as people type them. One that can be read in two ways is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from typing import Literal

from foundation.errors import UserError

Order = Literal["day first", "month first"]

_MONTHS = (
    "january januar janvier enero", "february februar février febrero",
    "march märz mrz mars marzo", "april avril abril", "may mai mayo", "june juni juin junio",
    "july juli juillet julio", "august août agosto", "september septembre septiembre",
    "october oktober octobre octubre", "november novembre noviembre",
    "december dezember décembre diciembre",
)  # fmt: skip
_TIME = (
    r"[t ,]+(?:[上下]午 ?)?\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-][\d:]+)?$"
)
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* +| ?(?:星期|周)\w$"
_YEAR_LAST = re.compile(r"(\d{1,2}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{4}|\d\d)\.?")


def _bare(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    text = re.sub(_TIME, "", re.sub(r"[‐-―−]", "-", text))
    return re.sub(_WEEKDAY, "", text)


def order_shown_by(texts: Iterable[str]) -> Order | None:
    """The order of day and month, if some of a file's dates allow only one and none the other."""
    shown: set[Order] = set()
    for match in filter(None, (_YEAR_LAST.fullmatch(_bare(text)) for text in texts)):
        first, second = int(match[1]), int(match[3])
        if match[2] != "." and (first > 12) != (second > 12):
            shown.add("day first" if first > 12 else "month first")
    return shown.pop() if len(shown) == 1 else None


def read_date(text: str, order: Order | None = None) -> date:
    bare = _bare(text)
    year_first = re.fullmatch(r"(\d{4}) ?[-/.年 ] ?(\d{1,2}) ?[-/.月 ] ?(\d{1,2}) ?[日号.]?", bare)
    if match := year_first or re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", bare):
        year, month, day = match.groups()
    elif match := _YEAR_LAST.fullmatch(bare):
        day, month = _day_and_month(text, match, order)
        year = match[4]
    elif named := _with_named_month(bare):
        year, month, day = named
    elif re.fullmatch(r"\d{5}([.,]\d+)?", bare):
        raise UserError(f"'{text}' is a spreadsheet's count of days. Format the column as dates.")
    else:
        raise UserError(f"'{text}' is not a whole date. Write one such as 2025-03-14.")
    if len(year) == 2:  # nothing here lies in the future
        year = ("20" if int(year) <= date.today().year % 100 else "19") + year
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        read_as = f", read with the {order}" if order and not year_first else ""
        raise UserError(f"There is no such day as '{text}'{read_as}.") from None


def _day_and_month(text: str, match: re.Match[str], order: Order | None) -> tuple[str, str]:
    first, second = match[1], match[3]
    if order is None:
        if int(second) > 12:
            order = "month first"
        elif int(first) > 12 or int(first) == int(second) or match[2] == ".":
            order = "day first"  # as everywhere that dates are written with dots
        else:
            raise UserError(
                f"'{text}' can be read with the day first or the month first. Say which, or "
                "write dates as 2025-03-14."
            )
    return (first, second) if order == "day first" else (second, first)


def _with_named_month(bare: str) -> tuple[str, str, str] | None:
    bare = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b", " ", bare)
    words, numbers = re.findall(r"[^\W\d_]+", bare), re.findall(r"\d+", bare)
    if len(words) != 1 or len(words[0]) < 3 or len(numbers) != 2:
        return None
    months = [
        str(number)
        for number, names in enumerate(_MONTHS, 1)
        if any(name.startswith(words[0]) for name in names.split())
    ]
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return (year, months[0], day) if len(months) == 1 and len(year) in (2, 4) else None
