"""XDF files: our own sessions, and other programs' through pyxdf."""

import io
import logging
import sys
from collections.abc import Iterator
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any, get_args

from foundation.errors import UserError
from foundation.events import End, Event, Opening, Pause, PhaseCue, Result, Resume
from foundation.montage import Modality, montage_from_json
from foundation.recording import Annotation, Recording, Track
from foundation.signals import Channel, Chunk, Origin, Stream
from records.readers.devices import recognise
from records.readers.draft import MAX_RATE, Draft
from records.sessions import ending_of
from records.xdf.decoding import read_whole, whole_chunks


def read_session_xdf(path: Path) -> Recording:
    tracks, events = read_whole(path)
    if not events or not isinstance(setup := events[0].what, Opening):
        raise UserError(f"{path} is damaged: its first part is missing. Restore it from a backup.")
    try:
        recording = Recording(
            tracks=tuple(tracks),
            annotations=tuple(_annotations(events)),
            mains=setup.mains[0] if len(setup.mains) == 1 else None,
            montage=montage_from_json(setup.montage),
            events=tuple(events),
            origin=setup.origin,
        )
        _check_wiring(recording)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError):
        raise UserError(f"{path} is damaged. Restore it from a backup.") from None
    if ending_of(events):
        return recording
    return recording.with_notes("It stops before its session ended: interrupted, or damaged there.")


def _check_wiring(recording: Recording) -> None:
    """Raises if the montage does not fit the streams."""
    for modality, group in (recording.montage or {}).items():
        track = recording.tracks[group.stream]
        group.volts(Chunk(group.stream, track.samples[:0], track.times[:0]))
        if modality not in get_args(Modality) or not 0 < group.sfreq <= MAX_RATE:
            raise ValueError(modality)
    if not all(0 < stream.sfreq <= MAX_RATE for stream in recording.streams):
        raise ValueError("no rate")


def _annotations(events: list[Event]) -> Iterator[Annotation]:
    paused_at = None
    for event in events:
        match what := event.what:
            case PhaseCue():
                name = f"{what.condition or what.block}/{what.phase}"
                yield Annotation(event.time, float(what.duration), name)
            case Result() if what.score is not None:
                yield Annotation(event.time, 0.0, f"score/{what.score}")
            case Pause():
                paused_at = event.time
            case Resume() | End() if paused_at is not None:
                yield Annotation(paused_at, event.time - paused_at, "BAD_pause")
                paused_at = None


def read_foreign_xdf(path: Path) -> Draft:
    import pyxdf

    # pyxdf skips damage, and tells of it only in its log.
    log, complaints = logging.getLogger("pyxdf"), BufferingHandler(sys.maxsize)
    log.setLevel(logging.ERROR)
    log.addHandler(complaints)
    try:
        # pyxdf's own smoothing would close up losses shorter than a second.
        found, _ = pyxdf.load_xdf(_without_torn_end(path), dejitter_timestamps=False)
    except Exception as error:  # pyxdf raises whatever its parser trips over
        raise UserError(f"Cannot read {path}; it may be damaged. pyxdf says: {error}") from None
    finally:
        log.removeHandler(complaints)
    notes = ("The file is damaged, and part of it may be missing.",) if complaints.buffer else ()
    tracks, annotations = [], []
    origin: Origin = "live"
    for stream in found:
        info, values, times = stream["info"], stream["time_series"], stream["time_stamps"]
        sfreq = float(_text(info, "nominal_srate"))
        served = _text(_text(_text(info, "desc"), "ideomotor"), "origin")  # by `ideomotor stream`
        if served in ("simulated", "replayed") and origin != "simulated":
            origin = served
        if _text(info, "channel_format") == "string" or sfreq <= 0:
            texts = (" ".join(map(_marker, row)) for row in values)
            annotations += [Annotation(t, 0.0, s) for t, s in zip(times, texts, strict=True)]
        elif len(times):
            channels = _channels(info, values.shape[1])
            described = Stream(
                _text(info, "name"), _text(info, "type"), sfreq, channels, values.dtype.name
            )
            tracks.append(Track(described, values, times))
    return recognise(Recording(tuple(tracks), tuple(annotations), origin=origin, notes=notes))


def _marker(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.12g}"


def _without_torn_end(path: Path) -> Path | io.BytesIO:
    with path.open("rb") as file:
        whole = max((file.tell() for _ in whole_chunks(file)), default=0)
        # Damage far from the end is left to pyxdf, which finds its way again after it.
        if not 0 < path.stat().st_size - whole < 1_000_000:
            return path
        file.seek(0)
        return io.BytesIO(file.read(whole))


def _text(node: Any, key: str) -> Any:
    """pyxdf's XML is dicts of lists, with None wherever something is empty."""
    return (node.get(key) or [""])[0] or "" if isinstance(node, dict) else ""


def _channels(info: Any, count: int) -> tuple[Channel, ...]:
    listed = (_text(_text(info, "desc"), "channels") or {}).get("channel", [])
    nodes = [*listed, *[None] * count][:count]
    return tuple(
        Channel(_text(node, "label") or f"ch{n}", _text(node, "type"), _text(node, "unit"))
        for n, node in enumerate(nodes, 1)
    )
