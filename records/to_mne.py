"""A recording as an MNE Raw: in volts, evenly sampled, with each sample placed by its time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np
from scipy.interpolate import make_interp_spline

from foundation.channel_kinds import BODY, TRIGGER, channel_kinds
from foundation.channels import scalp_names
from foundation.errors import UserError
from foundation.montage import Modality
from foundation.recording import Annotation, Recording
from foundation.settings.units import volts_per
from foundation.signals import Floats, Stream
from records.readers.draft import MAX_VALUES
from records.timing import Run, unbroken_runs

_YEAR = 3e7  # seconds
_MNE_TYPES = {kind: kind.lower() for kind in BODY} | {TRIGGER: "stim"}


@dataclass(frozen=True)
class _Part:
    names: list[str]
    kinds: list[str]
    values: Floats  # (channels, times)
    runs: list[Run]
    declared: float

    @property
    def from_the_body(self) -> list[int]:
        return [row for row, kind in enumerate(self.kinds) if kind.upper() in BODY]


def to_raw(recording: Recording, only: Modality | None = None) -> tuple[Any, float]:
    """The Raw, and the time of its first sample on the recording's clock.

    Streams of different rates are interpolated up to the highest. Where samples are missing,
    the data is zero under a `BAD_gap` annotation.
    """
    parts = [part for part in _parts(recording, only) if part.runs]
    if not parts:
        raise UserError(
            f"The recording holds no {(only or 'sample').upper()} channel with samples."
        )
    # An eye tracker or a microphone decides neither the rate nor what counts as a gap.
    leading = [part for part in parts if part.from_the_body] or parts
    start = min(run.start for part in leading for run in part.runs)
    end = max(run.end for part in leading for run in part.runs)
    sfreq = max(_rate(part) for part in leading)
    names = _unique([name for part in parts for name in part.names])
    if not (end - start) * sfreq * len(names) < MAX_VALUES:
        raise UserError(
            f"The recording spans {end - start:,.0f} s, which is too long to hold at {sfreq:g} Hz. "
            "Its streams may be on different clocks."
        )
    data = np.zeros((len(names), round((end - start) * sfreq)))
    gaps: set[tuple[int, int]] = set()
    row = 0
    for part in parts:
        filled = _place(part, data[row : row + len(part.names)], start, sfreq)
        edges = np.flatnonzero(np.diff(np.concatenate([[True], filled, [True]]))).reshape(-1, 2)
        if any(part is leader for leader in leading):
            gaps |= {(a, b) for a, b in edges if b - a > sfreq / part.declared - 0.5}
        row += len(part.names)
    raw = mne.io.RawArray(data, _info(recording, parts, names, sfreq), verbose="error")
    if any(scalp_names(names)):
        raw.set_montage("colin27_1005", on_missing="ignore", verbose="error")
    notes = [
        *(note for note in recording.annotations if _overlaps(note, start, end)),
        *(Annotation(start + a / sfreq, (b - a) / sfreq, "BAD_gap") for a, b in sorted(gaps)),
    ]
    annotations = mne.Annotations(
        [
            max(0.0, n.time - start) if n.time > start - 0.5 / sfreq else n.time - start
            for n in notes
        ],
        [min(note.duration, end - note.time) for note in notes],
        [note.text for note in notes],
    )
    return raw.set_annotations(annotations, emit_warning=False, verbose="error"), start


def _overlaps(note: Annotation, start: float, end: float) -> bool:
    """MNE would drop the others too, unless a damaged time overflows its calendar first."""
    return start - _YEAR < note.time <= end and start - 1 < note.time + note.duration


def _info(recording: Recording, parts: list[_Part], names: list[str], sfreq: float) -> Any:
    info = mne.create_info(names, sfreq, [kind for part in parts for kind in part.kinds])
    info["line_freq"] = recording.mains
    origin = [] if recording.origin == "live" else [f"{recording.origin} data"]
    info["description"] = "\n".join([*origin, *recording.notes]) or None
    empty = [
        part.names[row] for part in parts for row in part.from_the_body if _is_empty(part, row)
    ]
    info["bads"] = [name for name in names if name in (*recording.bad_channels, *empty)]
    return info


def _is_empty(part: _Part, row: int) -> bool:
    return not (np.isfinite(part.values[row, 0]) or np.isfinite(part.values[row]).any())


def _parts(recording: Recording, only: Modality | None) -> Iterator[_Part]:
    used = set()
    for modality, group in (recording.montage or {}).items():
        used |= {(group.stream, column) for lead in group.leads for column, _ in lead.terms}
        if only in (None, modality):
            chunk = recording.tracks[group.stream].as_chunk(group.stream)
            runs = unbroken_runs(group.times(chunk), group.sfreq)
            kinds = [str(modality)] * len(group.leads)
            yield _Part(group.names, kinds, group.volts(chunk), runs, group.sfreq)
    for index, track in enumerate(recording.tracks):
        channels = track.stream.channels
        # A session's montage has said what its signals are; its other channels are spare.
        kinds = ["misc"] * len(channels) if recording.montage else _mne_types(track.stream)
        rest = [
            n for n, kind in enumerate(kinds) if (index, n) not in used and only in (None, kind)
        ]
        if rest:
            scales = [volts_per(channels[n].unit) if kinds[n] != "stim" else 1 for n in rest]
            with np.errstate(invalid="ignore"):
                values = track.samples.T[rest].astype(float, copy=False)
                values *= np.array([scale or 1.0 for scale in scales])[:, None]
            places = scalp_names([channel.label for channel in channels])
            names = [(kinds[n] == "eeg" and places[n]) or channels[n].label for n in rest]
            runs = unbroken_runs(track.times, track.stream.sfreq)
            yield _Part(names, [kinds[n] for n in rest], values, runs, track.stream.sfreq)


def _mne_types(stream: Stream) -> list[str]:
    return [
        _MNE_TYPES.get(kind, "misc") if kind == TRIGGER or volts_per(channel.unit) else "misc"
        for channel, kind in zip(stream.channels, channel_kinds(stream), strict=True)
    ]


def _rate(part: _Part) -> float:
    """The declared rate, unless it would misplace a sample of the longest run."""
    run = max(part.runs, key=lambda run: run.stop - run.first)
    drift = abs(run.sfreq / part.declared - 1) * (run.stop - run.first)
    return part.declared if drift < 0.5 else run.sfreq


def _place(part: _Part, target: Floats, start: float, sfreq: float) -> Any:
    filled = np.zeros(target.shape[1], dtype=bool)
    watched = [row for row in part.from_the_body if not _is_empty(part, row)]
    codes = [row for row, kind in enumerate(part.kinds) if kind == "stim"]
    for run in part.runs:
        values = part.values[:, run.first : run.stop]
        count = values.shape[1]
        finite = np.isfinite(values)
        lost = np.asarray(~finite[watched].all(axis=0))
        if not finite.all():
            values = np.where(finite, values, 0.0)
        first = round((run.start - start) * sfreq)
        if abs(run.sfreq / sfreq - 1) * count >= 0.5:
            stop = min(round((run.end - start) * sfreq), target.shape[1])
            first = max(first, 0)
            grid = np.arange(first, stop) / sfreq + start
            positions = np.clip((grid - run.start) * run.sfreq, 0, count - 1)
            nearest = np.round(positions).astype(int)
            spline = make_interp_spline(np.arange(count), values, k=min(5, count - 1), axis=1)
            held, values, lost = values[codes][:, nearest], spline(positions), lost[nearest]
            values[codes] = held
        elif first < 0:
            values, lost, first = values[:, -first:], lost[-first:], 0
        kept = max(0, min(values.shape[1], target.shape[1] - first))
        target[:, first : first + kept] = values[:, :kept]
        filled[first : first + kept] = ~lost[:kept]
    return filled


def _unique(names: Sequence[str]) -> list[str]:
    return [
        f"{name}-{index + 1}" if not name or name in names[:index] else name
        for index, name in enumerate(names)
    ]
