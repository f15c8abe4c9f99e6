"""A spreadsheet file as rows of text, and back. Text never becomes a formula or a number."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from datetime import date, datetime
from itertools import islice
from typing import Any

from foundation.delimited import Row, find_delimiter, split_rows
from foundation.encodings import decode_text
from foundation.errors import UserError

MAX_BYTES = 10_000_000
MAX_ROWS = 50_000
_MAX_UNPACKED = 100_000_000
_MAX_COLUMNS = 200
_LIKE_A_FORMULA = r"['\s]*[-=+@＝＋－＠]"

Cell = str | float | date | None


def read_sheets(content: bytes, name: str) -> dict[str, list[Row]]:
    """Each sheet's filled rows, under the words that point to it in a message."""
    if len(content) > MAX_BYTES:
        raise UserError(f"{name} is larger than the limit of {MAX_BYTES:,} bytes.")
    if content.startswith(b"PK\x03\x04"):
        sheets = _read_workbook(content, name)
    else:
        text = decode_text(content, name)
        rows = islice(split_rows(text, find_delimiter(text), name), MAX_ROWS + 1)
        sheets = {f"{name}, line": [Row(r.line, [*map(_unguarded, r.cells)]) for r in rows]}
    if sum(map(len, sheets.values())) > MAX_ROWS:
        raise UserError(f"{name} has more than {MAX_ROWS:,} rows. Split it.")
    return sheets


def _unguarded(cell: str) -> str:
    """Without what keeps a spreadsheet from reading `007` as a number or `=1` as a formula."""
    if quoted := re.fullmatch(r'="([^"]*)"', cell):
        return quoted[1]
    return re.sub(rf"^'(?={_LIKE_A_FORMULA}|\d+$)", "", cell)


def _read_workbook(content: bytes, name: str) -> dict[str, list[Row]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED:
                raise UserError(f"{name} unpacks to more than {_MAX_UNPACKED:,} bytes. Split it.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            results, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only)
                for only in (True, False)
            )
            places = {
                f"{name}, sheet '{sheet.title}', row": sheet
                for sheet in results.worksheets
                if sheet.sheet_state == "visible"
            }
            return {at: _rows(sheet, formulas[sheet.title], at) for at, sheet in places.items()}
    except UserError:
        raise
    except Exception:  # openpyxl raises whatever its parser trips over
        raise UserError(f"{name} is not a workbook that opens. Save it as XLSX or CSV.") from None


def _rows(results: Any, formulas: Any, place: str) -> list[Row]:
    for sheet in (results, formulas):
        sheet.reset_dimensions()  # some programs state a wrong size
    both = zip(*(s.iter_rows(max_col=_MAX_COLUMNS) for s in (results, formulas)), strict=True)
    rows: list[Row] = []
    for number, (cells, written) in enumerate(both, 1):
        for cell, source in zip(cells, written, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise UserError(
                    f"{place} {number}: the formula in {source.coordinate} has no stored result. "
                    "Open the file in a spreadsheet program, and save it again."
                )
        texts = [_as_shown(cell) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append(Row(number, texts))
        if len(rows) > MAX_ROWS:
            break
    return rows


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        text = f"{value:.15g}"
        # Patient 007 is often the number 7 in the format 000, and P007 in "P"000.
        padded = re.fullmatch(r'((?:"[^"]*"|\\.)*)(0+)', cell.number_format)
        if padded and text.isdigit():
            return re.sub(r'["\\]', "", padded[1]) + text.zfill(len(padded[2]))
        return text
    return "" if value is None else str(value).replace("_x000D_", "").strip()


def as_csv(rows: Sequence[Sequence[Cell]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(map(_guarded, row) for row in rows)
    return file.getvalue().encode("utf-8-sig")  # without the mark, Excel takes it for a code page


def _guarded(cell: Cell) -> Cell:
    if isinstance(cell, str) and re.match(_LIKE_A_FORMULA, cell):
        return f"'{cell}"
    return f"{cell:g}" if isinstance(cell, float) else cell


def as_xlsx(rows: Sequence[Sequence[Cell]], title: str) -> bytes:
    """The first row is the header."""
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = title, "B2"
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, str):
                cell = sheet.cell(number, column, ILLEGAL_CHARACTERS_RE.sub(" ", value))
                cell.data_type, cell.number_format = "s", "@"
            elif value is not None:
                sheet.cell(number, column, value)
    for heading in sheet[1]:
        heading.font = Font(bold=True)
        sheet.column_dimensions[heading.column_letter].width = max(12, len(heading.value) + 3)
    sheet.column_dimensions["A"].number_format = "@"  # so that a 007 typed below stays 007
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
