"""Reading text as people save it, and writing it so that a crash loses nothing."""

import codecs
import json
import os
from pathlib import Path
from typing import Any

from foundation.errors import UserError

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, *, max_bytes: int) -> str:
    """Decode UTF-8, UTF-16 or UTF-32. A code page is refused, since a file does not name it."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > max_bytes:
        raise UserError(f"{path} is larger than the limit of {max_bytes:,} bytes.")
    try:
        return data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UserError(
            f"{path}, line {line}: this is not UTF-8 text. Save the file again with the encoding "
            "UTF-8 (in Notepad: File, Save as, Encoding)."
        ) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace the file whole, or not at all."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    with partial.open("wb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


def write_json(path: Path, value: Any) -> None:
    write_atomically(path, json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def read_versioned_json(path: Path, *, newest: int) -> dict[str, Any]:
    """Read one of our own JSON files, unless a later release wrote it."""
    try:
        value = json.loads(read_text(path, max_bytes=50_000_000))
    except json.JSONDecodeError as error:
        raise UserError(f"{path}, line {error.lineno}: damaged JSON ({error.msg}).") from None
    if not isinstance(value, dict) or not isinstance(value.get("format"), int):
        raise UserError(f"{path} has no 'format' number, so it is not one of Ideomotor's files.")
    if value["format"] > newest:
        raise UserError(
            f"{path} has format {value['format']}, and this release reads up to {newest}. "
            "Upgrade Ideomotor."
        )
    return value
