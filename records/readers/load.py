"""Opening a recording by its file name."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from foundation.errors import UserError
from foundation.recording import Recording, Track
from foundation.settings.units import volts_per
from records.readers.mne_files import read_with_mne
from records.readers.xdf_files import read_xdf
from records.recorder import RECORDING

_READERS: dict[str, Callable[[Path], Recording]] = {
    ".edf": read_with_mne,
    ".fif": read_with_mne,
    ".fif.gz": read_with_mne,
    ".xdf": read_xdf,
}


def load_recording(path: Path, *, unit: str | None = None) -> Recording:
    """`unit` is for the channels whose unit the file does not give."""
    if (path / RECORDING).is_file():
        path /= RECORDING
    if not path.is_file():
        raise UserError(f"There is no recording at {path}. Check the path.")
    if unit is not None and volts_per(unit) is None:
        raise UserError(f"'{unit}' is not a unit of voltage. Use V, mV or uV.")
    reader = next((r for end, r in _READERS.items() if path.name.casefold().endswith(end)), None)
    if reader is None:
        raise UserError(f"Cannot read {path}. The formats are: {', '.join(_READERS)}.")
    try:
        recording = reader(path)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror or error}.") from None
    if not any(len(track.times) for track in recording.tracks):
        raise UserError(f"{path} holds no samples.")
    if unit is None:
        return recording
    return replace(recording, tracks=tuple(_with_unit(t, unit) for t in recording.tracks))


def _with_unit(track: Track, unit: str) -> Track:
    channels = tuple(
        channel if volts_per(channel.unit) else replace(channel, unit=unit)
        for channel in track.stream.channels
    )
    return replace(track, stream=replace(track.stream, channels=channels))
