"""Reading our own XDF in the order it was written, up to wherever it was cut off.

pyxdf cannot give that order, which rescoring needs, and it fills a torn sample with old bytes.
"""

import contextlib
import json
import os
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple
from xml.etree import ElementTree

import numpy as np

from foundation.errors import UserError, from_a_later_release
from foundation.events import Event, Opening
from foundation.recording import Track
from foundation.signals import Channel, Chunk, Stream
from records.xdf.encoding import (
    EVENT_STREAM_ID,
    FIRST_SIGNAL_ID,
    FORMAT,
    MAGIC,
    Tag,
    sample_layout,
)


def whole_chunks(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """(tag, content) of any XDF file's chunks. After each, the file stands at its end."""
    if file.read(len(MAGIC)) != MAGIC:
        raise UserError(f"{file.name} is not an XDF file: it does not start with 'XDF:'.")
    size = os.fstat(file.fileno()).st_size
    while (width := file.read(1)) in (b"\x01", b"\x04", b"\x08"):
        length = int.from_bytes(file.read(width[0]), "little")
        if length < 2 or file.tell() + length > size:
            return
        yield int.from_bytes(file.read(2), "little"), file.read(length - 2)


def is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        tag, content = next(whole_chunks(file), (0, b""))
    return tag == Tag.FILE_HEADER and b"<ideomotor_format>" in content


class _MissingFieldError(Exception):
    """In an event that is whole, so no power cut can have done it."""


class _Rows(NamedTuple):
    """A chunk of samples that is checked, and still in its stored form."""

    stream: int
    layout: np.dtype[np.void]
    data: bytes
    clock_offset: float


def read_in_order(path: Path) -> Iterator[Stream | Chunk | Event]:
    """The signal streams, then samples and events as the session met them."""
    for item in _decoded(path):
        if isinstance(item, _Rows):
            rows = np.frombuffer(item.data, item.layout)
            yield Chunk(item.stream, rows["values"], rows["stamp"].copy(), item.clock_offset)
        else:
            yield item


def read_events(path: Path) -> list[Event]:
    return [item for item in _decoded(path) if isinstance(item, Event)]


def read_whole(path: Path) -> tuple[list[Track], list[Event]]:
    """In no more memory than the file's size: the samples stay in their stored layout."""
    streams: list[tuple[Stream, bytearray, dict[int, float]]] = []
    events = []
    latest: dict[int, float] = {}
    for item in _decoded(path):
        if isinstance(item, _Rows):
            _, data, offsets = streams[item.stream]
            if latest.get(item.stream) != item.clock_offset:
                offsets[len(data)] = latest[item.stream] = item.clock_offset
            data += item.data
        elif isinstance(item, Stream):
            streams.append((item, bytearray(), {}))
        else:
            events.append(item)
    return [_track(*stream) for stream in streams], events


def _track(stream: Stream, data: bytearray, offsets: dict[int, float]) -> Track:
    """`offsets` holds each clock offset under the byte from which it counts."""
    rows = np.frombuffer(data, sample_layout(stream.dtype, len(stream.channels)))
    counts = np.diff([*offsets, len(data)]) // rows.itemsize
    return Track(stream, rows["values"], rows["stamp"] + np.repeat([*offsets.values()], counts))


def _decoded(path: Path) -> Iterator[Stream | _Rows | Event]:
    decoder = _Decoder(path)
    with path.open("rb") as file:
        for tag, content in whole_chunks(file):
            try:
                item = decoder.decode(tag, content)
            except _MissingFieldError:
                raise UserError(f"{path} is damaged. Restore it from a backup.") from None
            except (ValueError, KeyError, TypeError, IndexError, struct.error, SyntaxError):
                return  # a power cut can leave a last chunk of the right length and wrong bytes
            if item is not None:
                yield item


def stored_setup(path: Path) -> dict[str, Any]:
    """A session's first event. Empty for another program's file, or a damaged one."""
    with contextlib.suppress(UserError, OSError):
        items = read_in_order(path) if is_ours(path) else ()
        first = next((item for item in items if not isinstance(item, Stream)), None)
        if isinstance(first, Event) and isinstance(first.what, Opening):
            return first.data
    return {}


class _Decoder:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._layouts: dict[int, np.dtype[np.void]] = {}
        self._offsets: dict[int, float] = {}

    def decode(self, tag: int, content: bytes) -> Stream | _Rows | Event | None:
        if tag == Tag.FILE_HEADER:
            self._check_format(ElementTree.fromstring(content))
        stream_id, body = int.from_bytes(content[:4], "little"), content[4:]
        if tag == Tag.STREAM_HEADER and stream_id != EVENT_STREAM_ID:
            stream = _stream(ElementTree.fromstring(body))
            self._layouts[stream_id] = sample_layout(stream.dtype, len(stream.channels))
            return stream
        if tag == Tag.CLOCK_OFFSET:
            self._offsets[stream_id] = struct.unpack("<dd", body)[1]
        if tag != Tag.SAMPLES:
            return None
        body = body[1 + body[0] :]  # past the count, which the chunk's length repeats
        return _event(body) if stream_id == EVENT_STREAM_ID else self._samples(stream_id, body)

    def _check_format(self, header: ElementTree.Element) -> None:
        number = int(header.findtext("ideomotor_format", "0"))
        if number > FORMAT:
            raise from_a_later_release(self._path, number, FORMAT)

    def _samples(self, stream_id: int, body: bytes) -> _Rows:
        layout = self._layouts[stream_id]
        # Each sample opens with the size of its timestamp.
        if not body or len(body) % layout.itemsize or body[:: layout.itemsize].strip(b"\x08"):
            raise ValueError("not our samples")
        return _Rows(stream_id - FIRST_SIGNAL_ID, layout, body, self._offsets.get(stream_id, 0.0))


def _stream(info: ElementTree.Element) -> Stream:
    channels = tuple(
        Channel(*(node.findtext(key, "") for key in ("label", "type", "unit")))
        for node in info.iterfind("desc/channels/channel")
    )
    dtype = info.findtext("channel_format", "").replace("double64", "float64")
    sfreq = float(info.findtext("nominal_srate", ""))
    return Stream(info.findtext("name", ""), info.findtext("type", ""), sfreq, channels, dtype)


def _event(body: bytes) -> Event:
    _, time, width = struct.unpack_from("<BdB", body)
    data = json.loads(body[10 + width :])
    kind = data.pop("event")
    try:
        return Event.from_stored(time, kind, data)
    except TypeError:
        raise _MissingFieldError from None
