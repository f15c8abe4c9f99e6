"""What went wrong, kept for the support file. It may name a patient, so it lies with their data."""

import logging
import traceback
from contextlib import suppress
from pathlib import Path

from foundation.folders import data_folder, make_private

LOGS = ".logs"
_LONGEST = 200_000  # characters of each log; the oldest go


def add_to_log(data: Path, name: str, text: str) -> Path | None:
    """A log that cannot be written must not add a fault of its own."""
    path = data / LOGS / f"{name}.txt"
    with suppress(OSError):
        make_private(data, path.parent)
        earlier = path.read_text("utf-8", "replace") if path.exists() else ""
        path.write_text(f"{earlier}{text}\n"[-_LONGEST:], "utf-8", "replace")
        return path
    return None


def keep_crash() -> str:
    """Of the exception being handled. Returns a sentence that says where it is."""
    path = add_to_log(data_folder(), "commands", traceback.format_exc())
    return f" The details are in {path}." if path else ""


class ConsoleLog(logging.Handler):
    def __init__(self, data: Path) -> None:
        super().__init__(logging.WARNING)
        self._data = data

    def emit(self, record: logging.LogRecord) -> None:
        add_to_log(self._data, "console", self.format(record))
