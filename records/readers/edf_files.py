"""What MNE passes over in EDF, BDF and GDF files: units in other spellings, pauses, a lost end."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from foundation.recording import Annotation, Recording

_HEADER = 256  # bytes for the file, and as many again for each signal
_BEFORE_UNITS = 96  # of a signal's bytes: its label and its sensor
_BEFORE_COUNTS = 216


def stated_units(raw: Any, path: Path) -> list[tuple[str, float]]:
    """For each channel, the unit that the file states and the factor that MNE has applied."""
    extras = raw._raw_extras[0]
    with path.open("rb") as file:
        width = 6 if file.read(5) == b"GDF 2" else 8
        file.seek(_HEADER + _BEFORE_UNITS * extras["nchan"])
        texts = [file.read(width).strip(b" \0") for _ in range(extras["nchan"])]
    return [
        (_micro_sign(texts[place]), float(factor))
        for place, factor in zip(extras["sel"], extras["units"], strict=False)
    ]


def _micro_sign(text: bytes) -> str:
    """In Latin-1, DOS, UTF-8 and the Chinese and Japanese code pages."""
    return re.sub(rb"^(\xb5|\xe6|\xc2\xb5|\xce\xbc|\xa6\xcc|\x83\xca)", b"u", text).decode("latin1")


def with_record_times(recording: Recording, raw: Any, path: Path) -> Recording:
    """An EDF+D file says when each of its records starts."""
    with path.open("rb") as file:
        header = file.read(_HEADER)
    count = int(raw._raw_extras[0]["n_records"])
    if int(header[236:244].strip(b" \0") or 0) > count:
        recording = recording.with_notes(
            "The file is shorter than its header says: its end is lost."
        )
    if header[192:197] not in (b"EDF+D", b"BDF+D"):
        return recording
    lists = _annotation_lists(path, int(header[252:256].strip(b" \0")), count)
    starts = np.array([float(text.partition(b"\x14")[0]) for text in lists])
    (track,) = recording.tracks
    within = np.arange(len(track.times) // count) / track.stream.sfreq
    times = (starts[:, None] - starts[0] + within).ravel()
    # MNE has dropped the events that lie past its own, shorter, time axis.
    events = tuple(event for text in lists for event in _events(text, starts[0]))
    return replace(recording, tracks=(replace(track, times=times),), annotations=events)


def _annotation_lists(path: Path, signals: int, records: int) -> list[bytes]:
    """Each record's, which opens with the record's own start."""
    with path.open("rb") as file:
        header = file.read(_HEADER * (signals + 1))
        labels, counts = header[_HEADER:], header[_HEADER + _BEFORE_COUNTS * signals :]
        width = 3 if header[1:8] == b"BIOSEMI" else 2
        sizes = [width * int(counts[8 * n : 8 * n + 8].strip(b" \0")) for n in range(signals)]
        edges = np.cumsum([0, *sizes])
        places = [n for n in range(signals) if labels[16 * n + 1 :].startswith(b"DF Annotations")]
        blocks = (file.read(edges[-1]) for _ in range(records))
        return [b"\0".join(block[edges[n] : edges[n + 1]] for n in places) for block in blocks]


def _events(lists: bytes, zero: float) -> list[Annotation]:
    events = []
    for entry in filter(None, lists.split(b"\0")):
        timing, *texts = entry.split(b"\x14")
        onset, _, duration = timing.partition(b"\x15")
        events += [
            Annotation(float(onset) - zero, float(duration or 0), text.decode(errors="replace"))
            for text in texts
            if text
        ]
    return events
