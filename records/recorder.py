"""The thread that puts a session on disk as it happens."""

import contextlib
import os
import queue
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from foundation.signals import Chunk, Event, Stream
from records import trial_table
from records.xdf import encoding

RECORDING = "recording.xdf"
LEAST_ROOM = 50_000_000  # bytes; two minutes at 80 channels and 1200 Hz
SYNC_EVERY = 0.25  # seconds
_BOUNDARY_EVERY = 10.0  # lets other readers find their way again after damage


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
    (folder / trial_table.NAME).write_bytes(trial_table.header())


@dataclass
class _Extent:
    first: float
    last: float = 0.0
    count: int = 0


class Recorder:
    """`write` only queues, so it never waits for the disk. One thread at a time may call it."""

    def __init__(self, folder: Path) -> None:
        self.error: OSError | None = None
        self._recording = (folder / RECORDING).open("ab")
        self._table = (folder / trial_table.NAME).open("ab")
        self._queue: queue.SimpleQueue[tuple[BinaryIO, bytes]] = queue.SimpleQueue()
        self._offsets: dict[int, float] = {}
        self._extents: dict[int, _Extent] = {}
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    def write(self, item: Chunk | Event) -> None:
        if isinstance(item, Event):
            self._count(encoding.EVENT_STREAM_ID, item.time, item.time, 1)
            self._queue.put((self._recording, encoding.event(item)))
            if item.kind == "result":
                self._queue.put((self._table, trial_table.row(item.data)))
            return
        stream_id = encoding.FIRST_SIGNAL_ID + item.stream
        first = float(item.stamps[0])
        if self._offsets.get(stream_id) != item.clock_offset:
            self._offsets[stream_id] = item.clock_offset
            offset = encoding.clock_offset(stream_id, first, item.clock_offset)
            self._queue.put((self._recording, offset))
        self._count(stream_id, first, float(item.stamps[-1]), len(item.stamps))
        self._queue.put((self._recording, encoding.samples(item)))

    def close(self) -> None:
        for stream_id, extent in self._extents.items():
            # The setup event was written with the headers.
            count = extent.count + (stream_id == encoding.EVENT_STREAM_ID)
            footer = encoding.stream_footer(stream_id, extent.first, extent.last, count)
            self._queue.put((self._recording, footer))
        self._closing.set()
        self._thread.join()

    def _count(self, stream_id: int, first: float, last: float, count: int) -> None:
        extent = self._extents.setdefault(stream_id, _Extent(first))
        extent.last = last
        extent.count += count

    def _run(self) -> None:
        boundary_due = time.monotonic() + _BOUNDARY_EVERY
        try:
            closing = False
            while not closing:
                closing = self._closing.wait(SYNC_EVERY)
                if time.monotonic() > boundary_due:
                    boundary_due += _BOUNDARY_EVERY
                    self._recording.write(encoding.boundary())
                self._sync()
        except OSError as error:
            self.error = error
        for file in (self._recording, self._table):
            with contextlib.suppress(OSError):  # whatever could fail here has failed above
                file.close()

    def _sync(self) -> None:
        waiting: dict[BinaryIO, list[bytes]] = {self._recording: [], self._table: []}
        for _ in range(self._queue.qsize()):
            file, data = self._queue.get()
            waiting[file].append(data)
        for file, parts in waiting.items():
            if parts:
                file.write(b"".join(parts))
                file.flush()
                os.fsync(file.fileno())
