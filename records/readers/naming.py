"""Giving each channel of a foreign file its usual name and its kind."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foundation.channel_kinds import AUX, BODY, MISC, TRIGGER, channel_kinds
from foundation.channels import muscle_name, scalp_name, scalp_names
from foundation.errors import UserError
from foundation.recording import Recording, Track
from records.readers.draft import Draft, first_few


def name_channels(draft: Draft, given: Sequence[str] | None, path: Path) -> Recording:
    recording = draft.recording
    tracks = [_with_kinds(track) for track in recording.tracks]
    names = given or draft.usual_names
    unnamed = [n for n, track in enumerate(tracks) if _signals(track) and not _is_placed(track)]
    notes = []
    if given and not unnamed:
        notes.append("--channels was not used, since the file names its channels.")
    elif names and unnamed:
        index, columns = _where_names_fit(tracks, unnamed, len(names), path)
        tracks[index] = _with_kinds(_renamed(tracks[index], dict(zip(columns, names, strict=True))))
        source = "--channels" if given else "the device's standard cap (else give --channels)"
        notes.append(f"The names {first_few(list(names), 8)} come from {source}.")
    tracks = [_with_usual_names(track) for track in tracks]
    bad = tuple(
        new.label
        for stream, track in zip(recording.streams, tracks, strict=True)
        for old, new in zip(stream.channels, track.stream.channels, strict=True)
        if old.label in recording.bad_channels
    )
    notes += [note for track in tracks for note in _describe(track)]
    return replace(recording, tracks=tuple(tracks), bad_channels=bad).with_notes(*notes)


def _labels(track: Track) -> list[str]:
    return [channel.label for channel in track.stream.channels]


def _signals(track: Track) -> list[int]:
    return [n for n, c in enumerate(track.stream.channels) if c.kind not in (AUX, TRIGGER)]


def _is_placed(track: Track) -> bool:
    labels = _labels(track)
    return any(scalp_names(labels)) or any(map(muscle_name, labels))


def _where_names_fit(
    tracks: list[Track], unnamed: list[int], count: int, path: Path
) -> tuple[int, list[int]]:
    """The names are for a stream's electrodes, or else for all of its columns."""
    for index in unnamed:
        channels = tracks[index].stream.channels
        body = [n for n, channel in enumerate(channels) if channel.kind in BODY]
        for columns in (body, _signals(tracks[index]), list(range(len(channels)))):
            if len(columns) == count:
                return index, columns
    track = tracks[unnamed[0]]
    labels = [_labels(track)[column] for column in _signals(track)]
    raise UserError(
        f"--channels has {count} names, and {path} has {len(labels)} channels to name: "
        f"{first_few(labels)}. Give one name for each, in that order."
    )


def _renamed(track: Track, names: dict[int, str]) -> Track:
    return track.with_channels(
        replace(channel, label=names[n], kind="") if n in names else channel
        for n, channel in enumerate(track.stream.channels)
    )


def _with_kinds(track: Track) -> Track:
    # An amplifier can send its counter in an electrode's place, under that electrode's name.
    track = track.with_channels(
        replace(channel, kind=AUX) if _counts(track.samples[:2000, column]) else channel
        for column, channel in enumerate(track.stream.channels)
    )
    kinds = channel_kinds(track.stream)
    return track.with_channels(
        replace(channel, kind=kind)
        for channel, kind in zip(track.stream.channels, kinds, strict=True)
    )


def _counts(values: NDArray[Any]) -> bool:
    with np.errstate(invalid="ignore", over="ignore"):
        return len(values) > 50 and bool(np.mean(np.diff(values) == 1) > 0.95)


def _with_usual_names(track: Track) -> Track:
    usual = {
        "EEG": scalp_names(_labels(track)),
        "EMG": [muscle_name(label) for label in _labels(track)],
    }
    return track.with_channels(
        replace(channel, label=usual[channel.kind][n] or channel.label)
        if channel.kind in usual
        else channel
        for n, channel in enumerate(track.stream.channels)
    )


def _describe(track: Track) -> list[str]:
    channels, notes = track.stream.channels, []
    eeg = [channel.label for channel in channels if channel.kind == "EEG"]
    if eeg and not any(scalp_names(_labels(track))):
        banks = ": their names count through lettered banks, so C3 is not the 10-10 C3"
        notes.append(
            f"{first_few(eeg)} are read as EEG with no place on the scalp"
            f"{banks * any(map(scalp_name, eeg))}. To place them, name them with --channels."
        )
    if other := [channel.label for channel in channels if channel.kind in (AUX, MISC)]:
        notes.append(f"Not read as EEG or EMG: {first_few(other)}.")
    return notes
