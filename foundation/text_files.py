"""Reading text as people save it, and writing it so that a crash loses nothing."""

import contextlib
import json
import os
import time
from pathlib import Path
from typing import Any

from foundation.encodings import decode_text
from foundation.errors import UserError, explaining, from_a_later_release

_PATIENCE = (0.02, 0.05, 0.1, 0.3, 0.5)  # seconds between tries


def read_text(path: Path, *, max_bytes: int) -> str:
    """Text in any Unicode encoding or common code page, with plain line ends."""
    with explaining(f"Cannot read {path}"), path.open("rb") as file:
        too_large = os.fstat(file.fileno()).st_size > max_bytes
        data = b"" if too_large else file.read(max_bytes + 1)
    if too_large or len(data) > max_bytes:
        raise UserError(f"{path} is larger than the limit of {max_bytes:,} bytes.")
    return decode_text(data, path)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace the file whole, or not at all."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        rename_patiently(partial, path)
    except OSError:
        with contextlib.suppress(OSError):
            partial.unlink()
        raise


def rename_patiently(source: Path, target: Path) -> None:
    for pause in _PATIENCE:
        try:
            source.replace(target)
            return
        except PermissionError:  # Windows refuses while a reader or a virus scanner has it open
            time.sleep(pause)
    source.replace(target)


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
        raise from_a_later_release(path, value["format"], newest)
    return value
