"""Putting a session's recording and trial table on disk as it happens, also after a crash."""

import contextlib
import os
import queue
import shutil
import threading
import time
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

from foundation.errors import UserError
from foundation.events import Event, Result
from foundation.signals import Chunk, Floats, Stream
from foundation.tables import tsv_line
from foundation.text_files import write_atomically
from records.xdf import encoding
from records.xdf.decoding import whole_chunks

RECORDING = "recording.xdf"
LEAST_ROOM = 50_000_000  # bytes; two minutes at 80 channels and 1200 Hz
SYNC_EVERY = 0.25  # seconds
_BOUNDARY_EVERY = 10.0  # lets other readers find their way again after damage
_MOST_UNWRITTEN = 1_000_000_000  # bytes that may wait in memory for the disk
TRIALS = "trials.tsv"  # a row for each attempt; docs/research/files.md explains the columns
TRIAL_COLUMNS = (
    "trial", "block", "condition", "onset", "score", "valid", "reason", "attempt", "origin",
    "measure", "rule", "effort", "two_points_from", "three_points_from", "healthy_uv",
    "affected_uv", "signal", "emg_effort", "eeg_effort", "decoder", "compensation", "moved",
    "started", "idle_effort",
)  # fmt: skip
TORN_END = "torn-end.bin"
_LONGEST_TEAR = 8_000_000  # bytes; a power cut tears only what was not yet synced


def create_files(folder: Path, streams: Sequence[Stream], setup: Event) -> None:
    """A recording and a trial table that are complete before the first sample."""
    parts = [
        encoding.file_header(),
        encoding.stream_header(encoding.EVENT_STREAM_ID, encoding.EVENT_STREAM),
        *(encoding.stream_header(i, s) for i, s in enumerate(streams, encoding.FIRST_SIGNAL_ID)),
        encoding.clock_offset(encoding.EVENT_STREAM_ID, setup.time, 0.0),
        encoding.event(setup),
    ]
    (folder / RECORDING).write_bytes(b"".join(parts))
    (folder / TRIALS).write_bytes(tsv_line(TRIAL_COLUMNS))


class Extents:
    """Each stream's first and last stamp and its count, for the footers."""

    def __init__(self) -> None:
        self._streams: dict[int, tuple[float, float, int]] = {}

    def add(self, item: Chunk | Event) -> None:
        """Anything but the setup event, which is written with the headers."""
        stamps: list[float] | Floats
        if isinstance(item, Event):
            stream_id, stamps, before = encoding.EVENT_STREAM_ID, [item.time], 1
        else:
            stream_id, stamps, before = encoding.FIRST_SIGNAL_ID + item.stream, item.stamps, 0
        first, _, count = self._streams.get(stream_id, (float(stamps[0]), 0.0, before))
        self._streams[stream_id] = (first, float(stamps[-1]), count + len(stamps))

    def footers(self) -> bytes:
        return b"".join(encoding.stream_footer(n, *extent) for n, extent in self._streams.items())


class _Appender:
    """What the disk does not take stays in memory, and is written on from that very byte."""

    def __init__(self, path: Path) -> None:
        self.queue: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.unwritten = bytearray()
        self._file = path.open("ab", buffering=0)

    def gather(self) -> None:
        for _ in range(self.queue.qsize()):
            self.unwritten += self.queue.get()

    def sync(self) -> None:
        if self.unwritten:
            while self.unwritten:
                del self.unwritten[: self._file.write(self.unwritten[: 2**22])]
            os.fsync(self._file.fileno())

    def close(self) -> None:
        with contextlib.suppress(OSError):  # whatever could fail here has failed before
            self._file.close()


class Recorder:
    """`write` only queues, so it never waits for the disk. One thread at a time may call it."""

    def __init__(self, folder: Path, extents: Extents | None = None) -> None:
        """`extents` are those of what the recording holds already."""
        self.fault = ""  # what is wrong with the disk and, after a semicolon, what to do
        self.error: OSError | None = None  # set once something will never be written
        self._folder = folder
        self._recording = _Appender(folder / RECORDING)
        self._table = _Appender(folder / TRIALS)
        self._offsets: dict[int, float] = {}
        self._extents = extents or Extents()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    def write(self, item: Chunk | Event) -> None:
        self._extents.add(item)
        put = self._recording.queue.put
        if isinstance(item, Event):
            put(encoding.event(item))
            if isinstance(item.what, Result):
                self._table.queue.put(_table_row(item.what))
            return
        stream_id = encoding.FIRST_SIGNAL_ID + item.stream
        if self._offsets.get(stream_id) != item.clock_offset:
            self._offsets[stream_id] = item.clock_offset
            put(encoding.clock_offset(stream_id, float(item.stamps[0]), item.clock_offset))
        put(encoding.samples(item))

    def close(self) -> None:
        self._recording.queue.put(self._extents.footers())
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        files, closing = (self._recording, self._table), False
        boundary_due = time.monotonic() + _BOUNDARY_EVERY
        while not closing:
            closing = self._closing.wait(SYNC_EVERY)
            if time.monotonic() > boundary_due and not closing:
                boundary_due += _BOUNDARY_EVERY
                self._recording.queue.put(encoding.boundary())
            for file in files:
                file.gather()
            try:
                for file in files:
                    file.sync()
                self.fault = self._lack_of_room()
            except OSError as error:
                self.fault = (
                    f"the recording cannot be written ({error.strerror}); free some space, and do "
                    "not stop the session before that, since the latest data waits in memory"
                )
                if closing or len(self._recording.unwritten) > _MOST_UNWRITTEN:
                    self.error = error
        for file in files:
            file.close()

    def _lack_of_room(self) -> str:
        """Early, so that there is still room to end the session in good order."""
        with contextlib.suppress(OSError):
            if shutil.disk_usage(self._folder).free < LEAST_ROOM:
                return "the disk is nearly full; free some space on it"
        return ""


def _table_row(result: Result) -> bytes:
    return tsv_line(getattr(result, column) for column in TRIAL_COLUMNS)


def sound_length(recording: Path, items: int) -> int:
    """The bytes up to the end of that many chunks of samples or events."""
    with recording.open("rb") as file:
        ends = (file.tell() for tag, _ in whole_chunks(file) if tag == encoding.Tag.SAMPLES)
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
    rows = b"".join(map(_table_row, results))
    write_atomically(folder / TRIALS, tsv_line(TRIAL_COLUMNS) + rows)
