"""From jittery timestamps to unbroken runs of evenly spaced samples."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import minimum_filter1d

from foundation.signals import Floats

_CLOCK_RESET = 1.0  # seconds; stamps that step back this far are not jittering


@dataclass(frozen=True)
class Run:
    """Samples first..stop-1, with none lost between them."""

    first: int
    stop: int
    start: float  # the time of the first
    sfreq: float  # as measured

    @property
    def end(self) -> float:
        return self.start + (self.stop - self.first) / self.sfreq


def unbroken_runs(times: Floats, declared: float) -> list[Run]:
    if not len(times):
        return []
    rate = _usual_rate(times, declared)
    edges = [0, *_breaks(times, rate), len(times)]
    runs = []
    for first, stop in pairwise(edges):
        since = times[first:stop] - times[first]
        counts = np.arange(stop - first)
        # A short run cannot tell its own rate.
        period = _slope(since) if len(counts) > 2 * rate + 2 else 1 / rate
        start = times[first] + np.mean(since - counts * period)
        runs.append(Run(first, stop, float(start), float(1 / period)))
    return runs


def _slope(values: Floats) -> float:
    """Of the least-squares line. numpy's polyfit would take six times the memory."""
    centred = np.arange(len(values)) - (len(values) - 1) / 2
    return float(centred @ values / (centred @ centred))


def _usual_rate(times: Floats, declared: float) -> float:
    span = max(2, round(declared))
    if len(times) < 3 * span:
        return declared
    usual = float(np.median(times[span:] - times[:-span]))
    return span / usual if usual > 0 else declared


def _breaks(times: Floats, rate: float) -> list[int]:
    """Where samples were lost or the clock jumped.

    A late burst delays its stamps and then catches up. After a loss, even the promptest sample
    of the next second is later than the promptest of the second before.
    """
    delay = times - times[0] - np.arange(len(times)) / rate
    steps = np.diff(delay)
    # Only jitter catches up, so its size tells how small a loss can still be told from it.
    catching_up = -steps[(steps < -0.25 / rate) & (steps > -_CLOCK_RESET)]
    jitter = float(np.percentile(catching_up, 95)) if len(catching_up) else 0.0
    least = max(0.75 / rate, jitter)
    span = max(3, round(rate)) | 1
    ahead = minimum_filter1d(delay, span, origin=-(span // 2), mode="nearest")
    breaks = [0]
    for index in np.flatnonzero((steps > least) | (steps <= -_CLOCK_RESET)) + 1:
        behind = delay[max(breaks[-1], index - span) : index].min()
        if steps[index - 1] < 0 or ahead[index] - behind > least:
            breaks.append(int(index))
    return breaks[1:]
