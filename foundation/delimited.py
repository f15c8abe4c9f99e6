"""Tables in text files, as spreadsheets and devices save them. Every cell stays text."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from foundation.errors import UserError
from foundation.text_files import read_text

SPACES = " "  # as a delimiter: any run of blanks
# Commas come late, since they also stand in numbers and names.
_DELIMITERS = ("\t", ";", "|", "；", ",", "，")
_SAMPLE = 200  # lines that the delimiter is told from
_BLANKS = " \t\u00a0\u3000\u200b\u202f"


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without the empty ones at the row's end


def read_rows(path: Path, *, max_bytes: int = 10_000_000) -> list[Row]:
    """The rows that are not empty. Title rows are among them: the caller knows its header."""
    text = read_text(path, max_bytes=max_bytes)
    return list(split_rows(text, find_delimiter(text), path))


def find_delimiter(text: str) -> str:
    """The one that gives most lines the same number of cells. Blanks part only numbers."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        return declared[1]
    lines = list(islice((line for line in lines_of(text) if line.strip()), _SAMPLE))
    bare = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    number = r"[-+−]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?"
    spaced = sum(bool(re.fullmatch(rf"\s*{number}(?: +{number})+\s*", line)) for line in bare)
    if spaced > len(lines) / 2:
        return SPACES

    def agreement(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in bare if delimiter in line)
        return max(counts.values(), default=0)

    best = max(map(agreement, _DELIMITERS))
    # A header without commas must not tip a table of decimal commas, nor a title one of tabs.
    return next((d for d in _DELIMITERS if best and agreement(d) > 0.6 * best), ",")


def split_rows(text: str, delimiter: str, source: Path | str) -> Iterator[Row]:
    lines = lines_of(text)
    if delimiter == SPACES:
        lines = (line.strip() for line in lines)
    elif delimiter in ",;":
        lines = _narrowed(lines, delimiter)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and not _closes_its_quote(row, text):
                raise csv.Error
            cells = [cell.strip(_BLANKS) for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not (line == 1 and cells[0].casefold().startswith("sep=")):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise UserError(
            f"{source}, line {line}: a quote that opens here is not closed, or the line is not "
            "part of a table. Mend or remove it."
        ) from None


def _narrowed(lines: Iterator[str], delimiter: str) -> Iterator[str]:
    """A Chinese keyboard types the full-width delimiters. Within quotes, they are text."""
    wide, quoted = chr(ord(delimiter) + 0xFEE0), False
    for line in lines:
        yield line if quoted or delimiter in line else line.replace(wide, delimiter)
        quoted ^= line.count('"') % 2 == 1


def _closes_its_quote(row: list[str], text: str) -> bool:
    """An open quote swallows the rest of the file."""
    return not ("\n" in row[-1] and text.rstrip("\n").endswith(row[-1].rstrip("\n")))


def lines_of(text: str) -> Iterator[str]:
    # Not splitlines, which would hold a large file twice and break lines at other characters.
    return (match[0] for match in re.finditer(r".*\n|.+", text))
