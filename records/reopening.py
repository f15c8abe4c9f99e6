"""Making an interrupted session's files ready to be written on."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from foundation.errors import UserError
from foundation.events import Result
from foundation.text_files import write_atomically
from records import trial_table
from records.recorder import RECORDING
from records.xdf.decoding import whole_chunks
from records.xdf.encoding import Tag

TORN_END = "torn-end.bin"
_LONGEST_TEAR = 8_000_000  # bytes; a power cut tears only what was not yet synced


def sound_length(recording: Path, items: int) -> int:
    """The bytes up to the end of that many chunks of samples or events."""
    with recording.open("rb") as file:
        ends = (file.tell() for tag, _ in whole_chunks(file) if tag == Tag.SAMPLES)
        length = max(islice(ends, items))
    if recording.stat().st_size - length > _LONGEST_TEAR:
        raise UserError(f"{recording} is damaged before its end, so it cannot be continued.")
    return length


def reopen(folder: Path, length: int, results: Iterable[Result], *, was_closed: bool) -> None:
    """Take the footers or the torn end off the recording, and bring the table into line with it."""
    with (folder / RECORDING).open("r+b") as file:
        file.seek(length)
        if not was_closed and (torn := file.read()):
            with (folder / TORN_END).open("ab") as aside:
                aside.write(torn)
        file.truncate(length)
    rows = b"".join(map(trial_table.row, results))
    write_atomically(folder / trial_table.NAME, trial_table.header() + rows)
