"""Opening a recording by its file name."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from foundation.channels import muscle_name, scalp_name
from foundation.errors import UserError
from foundation.recording import Recording
from foundation.settings.units import volts_per
from records.bids.layout import dataset_root, with_stored_details
from records.readers.completion import Options, complete
from records.readers.discovery import find_recordings
from records.readers.draft import MAX_RATE, first_few
from records.readers.formats import FORMATS, ending, main_file, read_draft
from records.readers.xdf_files import read_session_xdf
from records.recorder import RECORDING
from records.xdf.decoding import is_ours

_SPREADSHEETS = (".xlsx", ".xls", ".ods", ".et")


def load_recording(
    path: Path,
    *,
    unit: str | None = None,
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
) -> Recording:
    """A file, a session, or a folder that holds one recording.

    The options fill in what the file does not say. `unit` also replaces a stated unit that the
    amplitude refutes. Outside our own sessions, each channel's `kind` is one of those in
    `foundation.channel_kinds`.
    """
    options = _checked(Options(unit, sfreq, None if channels is None else _names(channels)))
    try:
        path = _file_at(path)
        end = ending(path)
        if end is None:
            advice = "Save the sheet as CSV. " * (path.suffix.casefold() in _SPREADSHEETS)
            raise UserError(f"Cannot read {path}. {advice}The formats are: {', '.join(FORMATS)}.")
        if end == ".xdf" and is_ours(path):
            return _with_unit(_with_samples(read_session_xdf(path), path), unit)
        draft = read_draft(path, end)
        _with_samples(draft.recording, path)
        recording = complete(draft, options, path)
        return with_stored_details(recording, path) if dataset_root(path) else recording
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror or error}.") from None
    except MemoryError:
        raise UserError(f"{path} does not fit into memory. Split it into parts.") from None


def _names(channels: Sequence[str]) -> tuple[str, ...]:
    names = channels.split(",") if isinstance(channels, str) else channels
    return tuple(str(name).strip() for name in names)


def _checked(options: Options) -> Options:
    if options.unit is not None and volts_per(options.unit) is None:
        raise UserError(f"--unit: '{options.unit}' is not a unit of voltage. Use V, mV or uV.")
    rate = options.sfreq
    if rate is not None and not (math.isfinite(rate) and 1 <= rate <= MAX_RATE):
        raise UserError(f"--rate: {rate:g} is out of range. Use 1 to {MAX_RATE:,} Hz.")
    if options.channels is not None:
        folded = {(scalp_name(n) or muscle_name(n) or n).casefold() for n in options.channels}
        if "" in folded or not folded or len(folded) < len(options.channels):
            raise UserError("--channels: give each channel a name of its own, as in C3,Cz,C4.")
    return options


def _file_at(path: Path) -> Path:
    if (path / RECORDING).is_file():
        return path / RECORDING
    if path.is_dir():
        first, *others = found = find_recordings(path)
        if others:
            names = first_few([str(one.path.relative_to(path.absolute())) for one in found], 3)
            raise UserError(f"{path} holds {len(found)} recordings. Name one of them: {names}.")
        return first.path / RECORDING if first.is_session else first.path
    if not path.is_file():
        raise UserError(f"There is no recording at {path}. Check the path.")
    return main_file(path)


def _with_samples(recording: Recording, path: Path) -> Recording:
    if not any(len(track.times) for track in recording.tracks):
        raise UserError(f"{path} holds no samples.")
    return recording


def _with_unit(recording: Recording, unit: str | None) -> Recording:
    """For a session's spare channels, which another rig may wire up in a replay."""
    if unit is None:
        return recording
    tracks = (
        track.with_channels(c if c.unit else replace(c, unit=unit) for c in track.stream.channels)
        for track in recording.tracks
    )
    return replace(recording, tracks=tuple(tracks))
