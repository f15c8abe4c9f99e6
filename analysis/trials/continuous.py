"""A recording's EEG at a recipe's rate, with each sample in its place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from analysis.signal_quality import lead_volts
from bci.samples.quality import flat_samples
from foundation.montage import Group
from foundation.recording import Recording
from foundation.signals import Floats
from records.timing import Run

_SHORTEST_RUN = 0.5  # seconds
_LONGEST_GAP = 60.0  # seconds that are kept of a gap; a clock can jump by years


@dataclass(frozen=True)
class Continuous:
    channels: list[str]
    sfreq: float
    volts: NDArray[np.float32]  # (channels, times)
    present: NDArray[np.bool_]  # (times,); false where samples were lost, flat or marked bad
    runs: list[tuple[float, int, int, float]]  # start time, first sample, stop, true rate

    def index(self, time: float) -> int | None:
        for start, first, stop, rate in self.runs:
            if first <= (found := first + round((time - start) * rate)) < stop:
                return found
        return None

    def unbroken(self, first: int, stop: int) -> Iterator[slice]:
        first = max(first, 0)
        edges = np.flatnonzero(np.diff(self.present[first:stop], prepend=False, append=False))
        return (slice(first + a, first + b) for a, b in edges.reshape(-1, 2))


def continuous_eeg(
    recording: Recording, group: Group, runs: Sequence[Run], rate: float
) -> Continuous:
    """Each unbroken run is resampled from the rate that it really had."""
    runs = [run for run in runs if run.end - run.start >= _SHORTEST_RUN]
    ratios = [Fraction(rate / run.sfreq).limit_denominator(250) for run in runs]
    placed: list[tuple[float, int, int, float]] = []
    stop, ended = 0, None
    for run, ratio in zip(runs, ratios, strict=True):
        gap = 0 if ended is None else max(1, round(min(run.start - ended, _LONGEST_GAP) * rate))
        first, ended = stop + gap, run.end
        stop = first + -(-(run.stop - run.first) * ratio.numerator // ratio.denominator)
        placed.append((run.start - group.latency, first, stop, run.sfreq * float(ratio)))
    volts, present = np.zeros((len(group.leads), stop), np.float32), np.zeros(stop, bool)
    found = Continuous(group.names, rate, volts, present, placed)
    for _, first, stop, _ in placed:
        found.present[first:stop] = True
    for target, name in zip(found.volts, group.names, strict=True):
        row = lead_volts(recording, group, name)
        lost = flat_samples(row, group.sfreq) | ~np.isfinite(row)
        for run, ratio, (_, first, stop, _) in zip(runs, ratios, placed, strict=True):
            part = slice(run.first, run.stop)
            target[first:stop] = _resampled(row[part], lost[part], ratio)
            found.present[first + (np.flatnonzero(lost[part]) * float(ratio)).astype(int)] = False
    for note in recording.annotations:
        if note.text.casefold().startswith("bad") and (at := found.index(note.time)) is not None:
            found.present[at : at + round(note.duration * rate)] = False
    return found


def _resampled(values: Floats, lost: NDArray[np.bool_], ratio: Fraction) -> Floats:
    if lost.all():
        values = np.zeros(len(values))
    elif lost.any():
        kept = np.flatnonzero(~lost)
        values = np.interp(np.arange(len(values)), kept, values[kept])
    # An offset of millivolts would cost precision, and ripple through the polyphase filter.
    values = (values - values.mean()).astype(np.float32)
    return signal.resample_poly(values, ratio.numerator, ratio.denominator, padtype="edge")
