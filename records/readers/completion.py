"""From a reader's draft to a recording: rate, names, kinds, units and events, in that order."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from foundation.channel_kinds import BODY, TRIGGER
from foundation.errors import UserError
from foundation.recording import Annotation, Recording, Track
from foundation.settings.units import volts_per
from records.readers.draft import UNKNOWN_RATE, Draft, check_size
from records.readers.naming import name_channels
from records.readers.scale import lacks_unit, settle_units

# Such a name adds nothing to its codes.
_PLAIN_NAME = (
    r"status|sti.*|(trig(ger)?|marker|event|label|class|condition)s?( channel)?|markervalueint|"
    r"标记|标签|事件"
)
_MOST_CHANGES = 0.2  # of samples; a line that changes more often carries noise or a signal


@dataclass(frozen=True)
class Options:
    unit: str | None = None
    sfreq: float | None = None
    channels: tuple[str, ...] | None = None


def complete(draft: Draft, options: Options, path: Path) -> Recording:
    for track in draft.recording.tracks:
        check_size(path, len(track.stream.channels), track.stream.sfreq, len(track.times))
    recording = name_channels(draft, options.channels, path)
    _ask_for_the_rest(recording, draft, options, path)
    recording = _with_rate(recording, options.sfreq)
    stored = {
        new.label: draft.stored_units[old.label]
        for before, after in zip(draft.recording.streams, recording.streams, strict=True)
        for old, new in zip(before.channels, after.channels, strict=True)
        if volts_per(draft.stored_units.get(old.label, ""))
    }
    recording = settle_units(recording, stored, options.unit, path)
    return _note_padding(recording if draft.lists_all_events else _annotate_triggers(recording))


def _ask_for_the_rest(recording: Recording, draft: Draft, options: Options, path: Path) -> None:
    """All at once, so that the second try works."""
    asked = {}
    if options.sfreq is None and any(s.sfreq == UNKNOWN_RATE for s in recording.streams):
        asked["its sampling rate"] = "--rate HZ (in Python, sfreq=)"
    if options.unit is None and lacks_unit(recording):
        asked["its unit"] = "--unit V, mV or uV (in Python, unit=)"
    if options.channels is None and draft.needs_names:
        count = len(recording.streams[0].channels)
        asked[f"the names of its {count} columns"] = "--channels C3,Cz,... (in Python, channels=)"
    if asked:
        raise UserError(
            f"{path} does not say {' or '.join(asked)}. Give {' and '.join(asked.values())}."
        )


def _with_rate(recording: Recording, sfreq: float | None) -> Recording:
    if sfreq is None:
        return recording
    track = recording.tracks[0]
    if track.stream.sfreq != UNKNOWN_RATE:
        rates = [stream.sfreq for stream in recording.streams]
        if any(abs(rate / sfreq - 1) < 1e-3 for rate in rates):
            return recording
        return recording.with_notes(
            f"--rate {sfreq:g} was not used, since the file's own rate is {rates[0]:g} Hz."
        )
    track = replace(
        track, stream=replace(track.stream, sfreq=float(sfreq)), times=track.times / sfreq
    )
    marks = (Annotation(a.time / sfreq, a.duration / sfreq, a.text) for a in recording.annotations)
    return replace(recording, tracks=(track,), annotations=tuple(marks)).with_notes(
        f"The rate of {sfreq:g} Hz comes from --rate."
    )


def _note_padding(recording: Recording) -> Recording:
    for track in recording.tracks:
        columns = [n for n, channel in enumerate(track.stream.channels) if channel.kind in BODY]
        tail = track.samples[-max(2, round(30 * track.stream.sfreq)) :, columns]
        alive = np.flatnonzero(tail.any(axis=1))
        if len(columns) > 1 and len(alive) and (zeros := len(tail) - 1 - alive[-1]) > 2:
            recording = recording.with_notes(
                f"The last {zeros} samples are zero on every channel: padding, not signal."
            )
    return recording


def _annotate_triggers(recording: Recording) -> Recording:
    """Each stretch of a value other than zero is an event, named by that value."""
    found: list[tuple[str, list[Annotation]]] = []
    notes = []
    for track in recording.tracks:
        for column, channel in enumerate(track.stream.channels):
            if channel.kind == TRIGGER:
                events = _stretches(track, column)
                if events is None:
                    notes.append(f"{channel.label} changes too often to hold events.")
                elif events:
                    found.append((channel.label, events))
    annotations = list(recording.annotations)
    for label, events in found:
        plain = len(found) == 1 and re.fullmatch(_PLAIN_NAME, label.casefold())
        annotations += events if plain else [replace(e, text=f"{label}/{e.text}") for e in events]
        notes.append(f"The channel {label} gave {len(events)} of the events.")
    annotations.sort(key=lambda annotation: annotation.time)
    return replace(recording, annotations=tuple(annotations)).with_notes(*notes)


def _stretches(track: Track, column: int) -> list[Annotation] | None:
    values = np.nan_to_num(track.samples[:, column].astype(float), posinf=0, neginf=0)
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    if len(changes) > max(20, _MOST_CHANGES * len(values)):
        return None
    if not len(changes):
        return []
    period = 1 / track.stream.sfreq
    return [
        Annotation(
            float(track.times[first]),
            max(0.0, float(track.times[stop - 1] - track.times[first])) + period,
            f"{values[first]:.10g}",
        )
        for first, stop in zip([0, *changes], [*changes, len(values)], strict=True)
        if values[first]
    ]
