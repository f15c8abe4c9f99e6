"""A text file's title, header and columns of numbers."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

import numpy as np

from foundation.channel_kinds import AUX, TRIGGER, kind_by_name
from foundation.channels import scalp_name
from foundation.delimited import Row, find_delimiter, lines_of, split_rows
from foundation.errors import UserError
from foundation.settings.units import volts_per
from foundation.signals import Floats
from records.readers.cells import (
    Mark,
    is_electrode,
    is_missing,
    is_number,
    is_time,
    label_and_unit,
    number,
    starts_like_a_number,
    tidy,
    time_of_day,
)
from records.readers.draft import MAX_CHANNELS

MAX_TITLE_ROWS = 200
_BLOCK = 2000  # rows that are converted at a time
_COMMENT = ("#", "%", "//")


@dataclass
class SampleTable:
    title: str  # all that stands above the header
    header: list[str] | None
    units: list[str]  # from a row of their own below the header
    values: Floats = field(default_factory=lambda: np.empty((0, 0)))  # (rows, columns)
    clocks: set[int] = field(default_factory=set)  # columns of times of day, now in seconds
    words: dict[int, dict[int, str]] = field(default_factory=dict)  # columns of text, by row
    notes: list[str] = field(default_factory=list)


def is_sample(row: Row) -> bool:
    filled = [cell for cell in row.cells if not is_missing(cell)]
    numbers = sum(is_number(cell) or time_of_day(cell) is not None for cell in filled[:40])
    named = sum(bool(scalp_name(cell)) for cell in filled)
    return (
        not _is_comment(row.cells[0])
        and not named
        and numbers > 0
        and 2 * numbers >= min(40, len(filled))
    )


def _is_comment(cell: str) -> bool:
    """A spreadsheet's #N/A is none, nor the ##### of a column that was too narrow."""
    return cell.startswith(_COMMENT) and not is_missing(cell) and not re.fullmatch("#{3,12}", cell)


def read_sample_table(text: str, path: Path) -> SampleTable:
    delimiter = find_delimiter(text)
    rows = split_rows(text, delimiter, path)
    head = [_within_limit(row, path) for row in islice(rows, MAX_TITLE_ROWS + _BLOCK)]
    first, width = _first_sample(head, path)
    table = _heading(head[:first], width, delimiter)
    width = max(width, len(table.header or ()))
    body = _without_remarks(chain(head[first:], rows), head[:first], width, table, path)
    block = list(islice(body, _BLOCK))
    converter = _Converter(table, block, width, _decimal_mark(block, delimiter, path), path)
    blocks = []
    if converter.expects_only_numbers and len(block) == _BLOCK:
        table.values = _plain_numbers(text, block[0].line, delimiter)
        if table.values.shape[1] == width:
            return table
    while block:
        blocks.append(converter.convert(block))
        block = list(islice(body, _BLOCK))
    table.values = np.concatenate(blocks)
    _drop_torn_row(table, text)
    return table


def _plain_numbers(text: str, first_line: int, delimiter: str) -> Floats:
    """The usual large file, many times faster. Empty if anything in it needs a closer look."""
    lines = islice(lines_of(text), first_line - 1, None)
    try:
        return np.loadtxt(lines, delimiter=delimiter.strip(" ") or None, comments=None, ndmin=2)
    except ValueError:
        return np.empty((0, 0))


def _within_limit(row: Row, path: Path) -> Row:
    if len(row.cells) > MAX_CHANNELS:
        raise UserError(
            f"{path}, line {row.line}: there are {len(row.cells):,} columns, and the limit is "
            f"{MAX_CHANNELS:,}. If each row is a channel, save the table transposed."
        )
    return row


def _first_sample(head: list[Row], path: Path) -> tuple[int, int]:
    """Its place, and the number of columns. A title such as `Rate,250` is narrower."""
    samples = [n for n, row in enumerate(head[: MAX_TITLE_ROWS + 100]) if is_sample(row)]
    if not samples or samples[0] > MAX_TITLE_ROWS:
        raise UserError(
            f"{path} holds no table of samples. It needs a row of numbers for each sample, and a "
            "column for each channel."
        )
    width = Counter(len(head[n].cells) for n in samples).most_common(1)[0][0]
    first = next(n for n in samples if len(head[n].cells) >= width)
    while first - 1 in samples and (
        2 * len(head[first - 1].cells) > width and is_number(head[first - 1].cells[0])
    ):
        first -= 1  # its last cells are empty
    names = [tidy(cell) for cell in head[first].cells if cell]
    numbered = any(names == [str(n + base) for n in range(len(names))] for base in (0, 1))
    return first + (numbered and len(names) > 2 and first + 1 in samples), width


def _heading(above: list[Row], width: int, delimiter: str) -> SampleTable:
    rows = [row.cells for row in above]
    units: list[str] = []
    if len(rows) > 1 and _is_row_of_units(rows[-1]):
        units = ["" if is_missing(cell) else cell.strip("()[]") for cell in rows.pop()]
    header = None
    for place in reversed(range(len(rows))):
        cells = rows[place]
        remark = cells[0].startswith(_COMMENT) and not _names_channels(cells)
        if len(cells) >= width - (width > 2) and not remark and (width > 1 or ":" not in cells[0]):
            header = rows.pop(place)
            header[0] = header[0].lstrip("#%/ ") if header[0] != "#" else "index"
            if delimiter == " " and not header[0]:
                del header[0]
            break
    return SampleTable("\n".join(", ".join(cells) for cells in rows), header, units)


def _is_row_of_units(cells: list[str]) -> bool:
    bare = [cell.strip("()[]") for cell in cells]
    says_nothing = all(is_missing(cell) or cell in ("s", "ms", "%") for cell in bare)
    return says_nothing or (any(map(volts_per, bare)) and not _names_channels(cells))


def _names_channels(cells: list[str]) -> bool:
    return any(map(is_electrode, cells))


def _without_remarks(
    rows: Iterator[Row], above: list[Row], width: int, table: SampleTable, path: Path
) -> Iterator[Row]:
    """Leaves out comments, a heading that a page repeats, and words below the table."""
    heading = {tuple(row.cells) for row in above}
    below: list[Row] = []
    for row in rows:
        start = row.cells[0]
        if not start[-1:].isdigit() or start[0].isalpha():
            if tuple(row.cells) in heading or _is_comment(start) or _is_rule(row):
                continue
            if _is_footer(row):
                below.append(row)
                continue
        if below:
            raise UserError(
                f"{path}, line {below[0].line}: '{below[0].cells[0][:40]}' stands among the "
                "samples. Mend or remove the line."
            )
        if len(row.cells) > width and (table.header or any(map(is_number, row.cells[width:]))):
            raise UserError(
                f"{path}, line {row.line}: there are {len(row.cells)} values, and {width} columns. "
                "Mend the line; with decimal commas, save the file with semicolons."
            )
        yield row
    if below:
        table.notes.append(f"The text from line {below[0].line} on is not read as samples.")


def _is_rule(row: Row) -> bool:
    return len(row.cells) == 1 and bool(re.fullmatch(r"[-=#*_]{3,}", row.cells[0]))


def _is_footer(row: Row) -> bool:
    start = row.cells[0]
    if is_missing(start) or is_number(start) or time_of_day(start) is not None:
        return False
    summary = re.match(r"(?i)(total|sum|mean|average|end|合计|总计|平均)", start)
    return bool(summary) or not any(map(is_number, row.cells))


def _decimal_mark(block: list[Row], delimiter: str, path: Path) -> Mark:
    unclear = None
    for row in block[:300]:
        for column, cell in enumerate(row.cells):
            if "," in cell or "." in cell:
                point, comma = number(cell, "."), number(cell, ",")
                if (point is None) != (comma is None):
                    return "." if comma is None else ","
                if point is not None and unclear is None:
                    unclear = row.line, cell, column
    # Three decimals everywhere are usual with a point, and thousands are seldom marked with one.
    if unclear is None:
        return "."
    line, cell, column = unclear
    below = (other for row in block[:300] for other in row.cells[column : column + 1])
    if "." in cell and delimiter != ";" and not any(re.fullmatch(r"-?[1-9]\d*", c) for c in below):
        return "."
    raise UserError(
        f"{path}, line {line}: '{cell}' can be read in two ways. Save the numbers without "
        "thousands separators, or with another number of decimals."
    )


class _Converter:
    def __init__(
        self, table: SampleTable, sample: list[Row], width: int, mark: Mark, path: Path
    ) -> None:
        self._table, self._width, self._mark, self._path = table, width, mark, path
        self._done = 0
        self._may_hold_words = set()
        for column in range(width):
            cells = [c for row in sample[:200] for c in row.cells[column : column + 1] if c]
            label = self._label(column)
            texts = [cell for cell in cells if number(cell, mark) is None]
            if texts and all(time_of_day(cell) is not None for cell in cells):
                table.clocks.add(column)
            elif _may_hold_words(label, texts, len(cells)):
                self._may_hold_words.add(column)

    @property
    def expects_only_numbers(self) -> bool:
        return self._mark == "." and not self._table.clocks

    def convert(self, block: list[Row]) -> Floats:
        values = np.empty((len(block), self._width))
        padded = (row.cells + [""] * (self._width - len(row.cells)) for row in block)
        for column, cells in zip(range(self._width), zip(*padded, strict=False), strict=False):
            try:
                values[:, column] = self._plain(cells)
            except ValueError:
                values[:, column] = [self._cell(block, n, column, c) for n, c in enumerate(cells)]
        self._done += len(block)
        return values

    def _plain(self, cells: tuple[str, ...]) -> Floats:
        joined = "\0".join(cells)
        if "_" in joined or (self._mark == "," and "." in joined):
            raise ValueError
        plain = joined.replace(",", ".").split("\0") if self._mark == "," else cells
        return np.array(plain, dtype=float)

    def _cell(self, block: list[Row], place: int, column: int, cell: str) -> float:
        value = time_of_day(cell) if column in self._table.clocks else number(cell, self._mark)
        if value is not None:
            return value
        if column in self._may_hold_words:
            self._table.words.setdefault(column, {})[self._done + place] = cell
        elif column not in self._table.clocks and not (
            place == len(block) - 1 and re.fullmatch(r"[-+\d.,]*[eE]?[-+]?", cell)  # cut off
        ):
            raise UserError(
                f"{self._path}, line {block[place].line}: '{cell[:40]}' in column "
                f"{self._label(column) or column + 1} is not a number like the others. Mend it, "
                "or empty the cell."
            )
        return np.nan

    def _label(self, column: int) -> str:
        return "".join((self._table.header or [])[column : column + 1])


def _may_hold_words(heading: str, texts: list[str], filled: int) -> bool:
    label, unit = label_and_unit(heading)
    if is_electrode(label) or volts_per(unit) or (is_time(label) and len(texts) < filled / 2):
        return False
    if kind_by_name(label) in (AUX, TRIGGER):
        return True
    return 2 * len(texts) >= filled and not any(map(starts_like_a_number, texts))


def _drop_torn_row(table: SampleTable, text: str) -> None:
    """A program that was stopped while writing leaves part of a row, perhaps part of a number."""
    if len(table.values) > 2 and not text.endswith("\n"):
        usual = np.isfinite(table.values[-50:-1]).all(axis=0)
        if not np.isfinite(table.values[-1, usual]).all():
            table.values = table.values[:-1]
            table.notes.append("The last line is cut off, and is left out.")
