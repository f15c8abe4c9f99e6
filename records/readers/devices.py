"""Facts that a device's files leave out, because they are the same for every such device."""

from dataclasses import replace

import numpy as np

from foundation.channel_kinds import AUX
from foundation.channels import scalp_name
from foundation.recording import Recording, Track
from foundation.signals import Channel
from records.readers.draft import UNKNOWN_RATE, Draft

_UNICORN_RATE = 250.0
_UNICORN_CAP = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
_UNICORN_COLUMNS = (
    *(f"EEG {n}" for n in range(1, 9)),
    *(f"{sensor} {axis}" for sensor in ("Accelerometer", "Gyroscope") for axis in "XYZ"),
    "Battery Level", "Counter", "Validation Indicator",
)  # fmt: skip
_EPOC = {"AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"}
_EPOC_OFFSET = (3500, 5000)  # µV


def recognise(recording: Recording, title: str = "") -> Draft:
    """`title` is the text above a table."""
    tracks, notes = [], []
    usual_names: tuple[str, ...] = ()
    for track in recording.tracks:
        if _is_unicorn(track):
            if track.stream.sfreq == UNKNOWN_RATE:
                stream = replace(track.stream, sfreq=_UNICORN_RATE)
                track = replace(track, stream=stream, times=track.times / _UNICORN_RATE)
            own = (Channel(n, "EEG" if "EEG" in n else AUX) for n in _UNICORN_COLUMNS)
            extra = track.stream.channels[len(_UNICORN_COLUMNS) :]
            track = _in_microvolts(track.with_channels([*own, *extra]), list(range(8)))
            usual_names = _UNICORN_CAP
            notes.append("The columns are a Unicorn's, which records microvolts at 250 Hz.")
        elif columns := _emotiv_sensors(track, title):
            track = _in_microvolts(track, columns)
            notes.append("The channels and their offset are an Emotiv's, which records microvolts.")
        elif columns := _openbci_inputs(track, title):
            track = _in_microvolts(track, columns)
            notes.append("The file is from the OpenBCI GUI, which writes microvolts.")
        tracks.append(track)
    recording = replace(recording, tracks=tuple(tracks)).with_notes(*notes)
    return Draft(recording, usual_names=usual_names)


def _folded(label: str) -> str:
    return "".join(filter(str.isalnum, label.casefold()))


def _is_unicorn(track: Track) -> bool:
    labels = [_folded(channel.label) for channel in track.stream.channels]
    if labels[: len(_UNICORN_COLUMNS)] == [_folded(label) for label in _UNICORN_COLUMNS]:
        return True
    # Its LSL stream has no labels, and the counter is in the last column but one.
    unlabelled = labels == [f"ch{n}" for n in range(1, len(_UNICORN_COLUMNS) + 1)]
    if not unlabelled or track.stream.sfreq != _UNICORN_RATE or len(track.times) < 3:
        return False
    return bool(np.median(np.diff(track.samples[:500, -2])) == 1)


def _emotiv_sensors(track: Track, title: str) -> list[int]:
    channels = track.stream.channels
    columns = [n for n, c in enumerate(channels) if scalp_name(c.label) and not c.unit]
    if not columns or "headset type" in title.casefold():
        return columns
    if {scalp_name(channels[column].label) for column in columns} != _EPOC:
        return []
    offset = np.median(np.nan_to_num(track.samples[:2000, columns]))
    return columns if _EPOC_OFFSET[0] < offset < _EPOC_OFFSET[1] else []


def _openbci_inputs(track: Track, title: str) -> list[int]:
    labels = [_folded(channel.label) for channel in track.stream.channels]
    columns = [n for n, label in enumerate(labels) if label.startswith("exgchannel")]
    return columns if "openbci" in title.casefold() or "sampleindex" in labels else []


def _in_microvolts(track: Track, columns: list[int]) -> Track:
    return track.with_channels(
        replace(channel, unit=channel.unit or "uV") if n in columns else channel
        for n, channel in enumerate(track.stream.channels)
    )
