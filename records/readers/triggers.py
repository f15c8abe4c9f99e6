"""Trigger channels as annotations."""

import re
from dataclasses import replace

import numpy as np

from foundation.channel_kinds import TRIGGER
from foundation.recording import Annotation, Recording, Track

# Such a name adds nothing to its codes.
_PLAIN_NAME = (
    r"status|sti.*|(trig(ger)?|marker|event|label|class|condition)s?( channel)?|markervalueint|"
    r"标记|标签|事件"
)
_MOST_CHANGES = 0.2  # of samples; a line that changes more often carries noise or a signal


def annotate_triggers(recording: Recording) -> Recording:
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
