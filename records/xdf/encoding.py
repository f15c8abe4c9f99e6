"""Streams, samples and events as XDF chunks."""

import json
import struct
from enum import IntEnum
from functools import cache
from typing import Any
from xml.etree import ElementTree

import numpy as np

from foundation.events import Event
from foundation.signals import Channel, Chunk, Stream

FORMAT = 1  # of our events, within the container
MAGIC = b"XDF:"
EVENT_STREAM_ID = 1
FIRST_SIGNAL_ID = 2
EVENT_STREAM = Stream("Ideomotor events", "Markers", 0.0, (Channel("event", "JSON"),), "string")
_BOUNDARY = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")


class Tag(IntEnum):
    FILE_HEADER = 1
    STREAM_HEADER = 2
    SAMPLES = 3
    CLOCK_OFFSET = 4
    BOUNDARY = 5
    STREAM_FOOTER = 6


@cache
def sample_layout(dtype: str, channels: int) -> np.dtype[Any]:
    """One stored sample. Each carries its own stamp, so none is ever placed by counting."""
    values = np.dtype(dtype).newbyteorder("<")
    return np.dtype([("stamp_bytes", "u1"), ("stamp", "<f8"), ("values", values, (channels,))])


def file_header() -> bytes:
    return MAGIC + _chunk(Tag.FILE_HEADER, _xml(_info(version="1.0", ideomotor_format=FORMAT)))


def stream_header(stream_id: int, stream: Stream) -> bytes:
    info = _info(
        name=stream.name,
        type=stream.kind,
        channel_count=len(stream.channels),
        nominal_srate=repr(float(stream.sfreq)),
        channel_format="double64" if stream.dtype == "float64" else stream.dtype,
    )
    channels = ElementTree.SubElement(ElementTree.SubElement(info, "desc"), "channels")
    for channel in stream.channels:
        channels.append(_info("channel", label=channel.label, type=channel.kind, unit=channel.unit))
    return _stream_chunk(Tag.STREAM_HEADER, stream_id, _xml(info))


def samples(chunk: Chunk) -> bytes:
    rows = np.empty(
        len(chunk.stamps), sample_layout(chunk.samples.dtype.name, chunk.samples.shape[1])
    )
    rows["stamp_bytes"], rows["stamp"], rows["values"] = 8, chunk.stamps, chunk.samples
    content = _length(len(rows)) + rows.tobytes()
    return _stream_chunk(Tag.SAMPLES, FIRST_SIGNAL_ID + chunk.stream, content)


def event(item: Event) -> bytes:
    text = json.dumps({"event": item.kind, **item.data}, ensure_ascii=False).encode()
    content = _length(1) + struct.pack("<Bd", 8, item.time) + _length(len(text)) + text
    return _stream_chunk(Tag.SAMPLES, EVENT_STREAM_ID, content)


def clock_offset(stream_id: int, at: float, offset: float) -> bytes:
    return _stream_chunk(Tag.CLOCK_OFFSET, stream_id, struct.pack("<dd", at, offset))


def boundary() -> bytes:
    return _chunk(Tag.BOUNDARY, _BOUNDARY)


def stream_footer(stream_id: int, first: float, last: float, count: int) -> bytes:
    info = _info(first_timestamp=first, last_timestamp=last, sample_count=count)
    return _stream_chunk(Tag.STREAM_FOOTER, stream_id, _xml(info))


def _length(value: int) -> bytes:
    if value < 2**8:
        return struct.pack("<BB", 1, value)
    return struct.pack("<BI", 4, value) if value < 2**32 else struct.pack("<BQ", 8, value)


def _chunk(tag: Tag, content: bytes) -> bytes:
    return _length(len(content) + 2) + struct.pack("<H", tag) + content


def _stream_chunk(tag: Tag, stream_id: int, content: bytes) -> bytes:
    return _chunk(tag, struct.pack("<I", stream_id) + content)


def _info(tag: str = "info", /, **fields: object) -> ElementTree.Element:
    element = ElementTree.Element(tag)
    for key, value in fields.items():
        # XML cannot hold control characters, not even escaped.
        ElementTree.SubElement(element, key).text = "".join(c for c in str(value) if c >= " ")
    return element


def _xml(element: ElementTree.Element) -> bytes:
    return b'<?xml version="1.0"?>' + ElementTree.tostring(element, encoding="unicode").encode()
