"""A recording as an MNE Raw: in volts, evenly sampled, with each sample placed by its time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np
from scipy.interpolate import make_interp_spline

from foundation.montage import Modality, Montage, match_channels
from foundation.recording import Annotation, Recording
from foundation.settings.units import volts_per
from foundation.signals import Floats
from records.timing import Run, unbroken_runs


@dataclass(frozen=True)
class _Part:
    names: list[str]
    kinds: list[str]
    values: Floats  # (channels, times)
    runs: list[Run]
    declared: float


def to_raw(recording: Recording, only: Modality | None = None) -> tuple[Any, float]:
    """The Raw, and the time of its first sample on the recording's clock.

    Streams of different rates are interpolated up to the highest. Where samples are missing,
    the data is zero under a `BAD_gap` annotation.
    """
    montage = recording.montage or match_channels(recording.streams)
    parts = [part for part in _parts(recording, montage, only) if part.runs]
    start = min(run.start for part in parts for run in part.runs)
    end = max(run.end for part in parts for run in part.runs)
    sfreq = max(_rate(part) for part in parts)
    length = round((end - start) * sfreq)
    names = [name for part in parts for name in part.names]
    data = np.zeros((len(names), length))
    gaps: set[tuple[int, int]] = set()
    row = 0
    for part in parts:
        filled = _place(part, data[row : row + len(part.names)], start, sfreq)
        edges = np.flatnonzero(np.diff(np.concatenate([[True], filled, [True]]))).reshape(-1, 2)
        gaps |= {(a, b) for a, b in edges if b - a > sfreq / part.declared - 0.5}
        row += len(part.names)
    info = mne.create_info(_unique(names), sfreq, [kind for part in parts for kind in part.kinds])
    info["line_freq"] = recording.mains
    info["description"] = None if recording.origin == "live" else f"{recording.origin} data"
    raw = mne.io.RawArray(data, info, verbose="error")
    raw.set_montage("colin27_1005", on_missing="ignore", verbose="error")
    notes = [
        *recording.annotations,
        *(Annotation(start + a / sfreq, (b - a) / sfreq, "BAD_gap") for a, b in sorted(gaps)),
    ]
    annotations = mne.Annotations(
        [
            max(0.0, n.time - start) if n.time > start - 0.5 / sfreq else n.time - start
            for n in notes
        ],
        [note.duration for note in notes],
        [note.text for note in notes],
    )
    return raw.set_annotations(annotations, emit_warning=False, verbose="error"), start


def _parts(recording: Recording, montage: Montage, only: Modality | None) -> Iterator[_Part]:
    used = set()
    for modality, group in montage.items():
        used |= {(group.stream, column) for lead in group.leads for column, _ in lead.terms}
        if only in (None, modality):
            chunk = recording.tracks[group.stream].as_chunk(group.stream)
            runs = unbroken_runs(group.times(chunk), group.sfreq)
            kinds = [str(modality)] * len(group.leads)
            yield _Part(group.names, kinds, group.volts(chunk), runs, group.sfreq)
    for index, track in enumerate(() if only else recording.tracks):
        rest = {n: c for n, c in enumerate(track.stream.channels) if (index, n) not in used}
        if rest:
            scales = np.array([volts_per(channel.unit) or 1.0 for channel in rest.values()])
            values = track.samples.T[list(rest)] * scales[:, None]
            runs = unbroken_runs(track.times, track.stream.sfreq)
            names = [channel.label for channel in rest.values()]
            yield _Part(names, ["misc"] * len(rest), values, runs, track.stream.sfreq)


def _rate(part: _Part) -> float:
    """The declared rate, unless it would misplace a sample of the longest run."""
    run = max(part.runs, key=lambda run: run.stop - run.first)
    drift = abs(run.sfreq / part.declared - 1) * (run.stop - run.first)
    return part.declared if drift < 0.5 else run.sfreq


def _place(part: _Part, target: Floats, start: float, sfreq: float) -> Any:
    filled = np.zeros(target.shape[1], dtype=bool)
    for run in part.runs:
        values = part.values[:, run.first : run.stop]
        count = values.shape[1]
        lost = np.asarray(~np.isfinite(values).all(axis=0))
        if lost.any():
            values = np.nan_to_num(values, nan=0.0, posinf=0.0, neginf=0.0)
        first = round((run.start - start) * sfreq)
        if abs(run.sfreq / sfreq - 1) * count >= 0.5:
            grid = np.arange(first, round((run.end - start) * sfreq)) / sfreq + start
            positions = np.clip((grid - run.start) * run.sfreq, 0, count - 1)
            spline = make_interp_spline(np.arange(count), values, k=min(5, count - 1), axis=1)
            values, lost = spline(positions), lost[np.round(positions).astype(int)]
        stop = min(first + values.shape[1], target.shape[1])
        target[:, first:stop] = values[:, : stop - first]
        filled[first:stop] = ~lost[: stop - first]
    return filled


def _unique(names: Sequence[str]) -> list[str]:
    return [
        f"{name}-{index + 1}" if not name or name in names[:index] else name
        for index, name in enumerate(names)
    ]
