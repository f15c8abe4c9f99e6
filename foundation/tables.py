"""Tab-separated tables that a spreadsheet opens as data, never as formulas."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from foundation.text_files import write_atomically

MISSING = "n/a"


def _cell(value: Any) -> str:
    if hasattr(value, "item"):  # one of numpy's
        value = value.item()
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return MISSING
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value)
    if not isinstance(value, str):
        return f"{value:.9g}"
    text = re.sub(r"[^\S ]+", " ", value).strip()
    if text.startswith(("=", "+", "-", "@", '"')):
        return f"'{text}"
    return text or MISSING


def tsv_line(values: Iterable[Any]) -> bytes:
    return ("\t".join(map(_cell, values)) + "\n").encode()


def write_tsv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    lines = [tsv_line(columns), *(tsv_line(row.get(key) for key in columns) for row in rows)]
    write_atomically(path, b"".join(lines))
