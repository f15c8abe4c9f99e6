"""Settling each channel's unit, and checking it against the size of the signal."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from foundation.channel_kinds import BODY, MISC
from foundation.errors import UserError
from foundation.recording import Recording, Track
from foundation.settings.units import volts_per
from foundation.signals import Channel

# Standard deviations within a second, in volts. Strong mains on a loose electrode reaches some mV.
_POSSIBLE = (1e-7, 1e-2)
_USUAL_EEG = (1e-6, 1e-3)
_TYPICAL = 2e-5
_UNITS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}


def lacks_unit(recording: Recording) -> bool:
    return any(
        channel.kind in ("EEG", "EMG") and not volts_per(channel.unit)
        for stream in recording.streams
        for channel in stream.channels
    )


def settle_units(
    recording: Recording, stored: Mapping[str, str], unit: str | None, path: Path
) -> Recording:
    """`stored` gives, by label, the unit of the file's numbers where they are now in volts."""
    notes: list[str] = []
    tracks = []
    for track in recording.tracks:
        channels = track.stream.channels
        has_body = any(channel.kind in BODY for channel in channels)
        blank = [n for n, c in enumerate(channels) if has_body and _needs_unit(c)]
        if unit and blank:
            track = _in_unit(track, blank, unit, {})
        for kind in ("EEG", "EMG"):
            columns = [n for n, channel in enumerate(channels) if channel.kind == kind]
            for from_option in (True, False):
                group = [n for n in columns if (n in blank) == from_option]
                if group:
                    track = _checked(track, group, stored, unit, from_option, path, notes)
        tracks.append(track)
    return replace(recording, tracks=tuple(tracks)).with_notes(*dict.fromkeys(notes))


def _needs_unit(channel: Channel) -> bool:
    if channel.kind == MISC:
        return not channel.unit
    return channel.kind in BODY and not volts_per(channel.unit)


def _checked(
    track: Track,
    columns: list[int],
    stored: Mapping[str, str],
    unit: str | None,
    from_option: bool,
    path: Path,
    notes: list[str],
) -> Track:
    first = track.stream.channels[columns[0]]
    stated = first.unit if from_option else stored.get(first.label, first.unit)
    size = _amplitude(track, columns)
    if from_option:
        notes.append(f"The unit {unit} comes from --unit.")
    if size is None:
        notes.append(f"The {first.kind} is flat, so its unit cannot be checked.")
        return track
    number = size / _volts(stated)  # as it stands in the file
    fitting = [name for name, volts in _UNITS.items() if _possible(number * volts)]
    if fitting and not _possible(size):
        if unit and not from_option and _possible(number * _volts(unit)):
            notes.append(
                f"The file says {stated}, which would make its {first.kind} {_written(size)}. "
                f"It is read in {unit}, as --unit says."
            )
            # The eyes and the heart were recorded alongside, and are misstated alike.
            alike = [
                n
                for n, c in enumerate(track.stream.channels)
                if c.kind in ("EOG", "ECG", MISC) and stored.get(c.label, c.unit) == stated
            ]
            return _in_unit(track, [*columns, *alike], unit, stored)
        likeliest = min(fitting, key=lambda name: abs(np.log(number * _UNITS[name] / _TYPICAL)))
        said = f"--unit {stated}" if from_option else f"the unit that it states, {stated},"
        raise UserError(
            f"{path}: with {said} its {first.kind} would measure {_written(size)}, which no body "
            f"gives. In {likeliest} it measures {_written(number * _UNITS[likeliest])}; if that "
            f"is right, give --unit {likeliest} (in Python, unit=)."
        )
    if not _possible(size) or (first.kind == "EEG" and not _USUAL_EEG[0] <= size <= _USUAL_EEG[1]):
        notes.append(
            f"The {first.kind} measures {_written(size)}, which is unusual. Check its unit."
        )
    if unit and _volts(unit) != _volts(stated):
        notes.append(f"--unit {unit} was not used, since the file's own unit, {stated}, fits.")
    return track


def _volts(unit: str) -> float:
    return volts_per(unit) or 1.0


def _possible(volts: float) -> bool:
    return _POSSIBLE[0] <= volts <= _POSSIBLE[1]


def _in_unit(track: Track, columns: list[int], unit: str, stored: Mapping[str, str]) -> Track:
    channels, samples = list(track.stream.channels), track.samples
    if stored:
        samples = samples.copy(order="K")
    for column in columns:
        if channels[column].label in stored:
            samples[:, column] /= _volts(stored[channels[column].label])
        channels[column] = replace(channels[column], unit=unit)
    return replace(track.with_channels(channels), samples=samples)


def _amplitude(track: Track, columns: list[int]) -> float | None:
    """In volts, as a median over seconds and channels, which offsets and spikes do not move."""
    width = min(len(track.times), max(8, round(track.stream.sfreq)))
    starts = np.unique(np.linspace(0, len(track.times) - width, 40).astype(int))
    scales = np.array([_volts(track.stream.channels[column].unit) for column in columns])
    with np.errstate(all="ignore"):
        windows = (track.samples[at : at + width, columns].astype(float) for at in starts)
        sizes = np.array([(window - window[0]).std(axis=0) for window in windows]) * scales
    alive = sizes[np.isfinite(sizes) & (sizes > 0)]
    return float(np.median(alive)) if len(alive) else None


def _written(volts: float) -> str:
    name = next((name for name, size in _UNITS.items() if volts >= size), "nV")
    return f"about {float(f'{volts / _UNITS[name]:.2g}'):g} {name.replace('u', 'µ')}"
