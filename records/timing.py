"""From jittery timestamps to unbroken runs of evenly spaced samples."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import minimum_filter1d

from foundation.signals import Floats, Rows

_CLOCK_RESET = 1.0  # seconds; stamps that step back this far are not jittering
_BURSTY = 0.02  # seconds by which samples are later, on average, than the promptest
_RAGGED = 0.12  # seconds by which even those differ, where bursts are passed on in pieces
_SEVERAL_BURSTS = 2.0  # seconds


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
        delay = since - counts * period
        usual, floor = delay.mean(), np.median(delay[_promptest(delay, rate)])
        start = times[first] + (floor if usual - floor > _BURSTY else usual)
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
    rate = span / usual if usual > 0 else declared
    # Bursts tilt that, but not the line through the promptest samples.
    for _ in range(2 if len(_catching_up(times, rate)) else 0):
        prompt = _promptest(times - np.arange(len(times)) / rate, rate)
        if len(prompt) > 4:
            period = float(
                np.median((times[prompt[2:]] - times[prompt[:-2]]) / (prompt[2:] - prompt[:-2]))
            )
            rate = 1 / period if period > 0 else rate
    return rate


def _promptest(delay: Floats, rate: float) -> Rows:
    """The place of the least delayed sample in every few seconds."""
    blocks = _blocks(delay, rate)
    return blocks.argmin(axis=1) + blocks.shape[1] * np.arange(len(blocks))


def _usual_fall(delay: Floats, rate: float) -> float:
    """How far the delay comes down within a few seconds."""
    blocks = _blocks(delay, rate)
    return float(np.median((np.maximum.accumulate(blocks, axis=1) - blocks).max(axis=1)))


def _blocks(values: Floats, rate: float) -> Floats:
    span = min(len(values), max(1, round(_SEVERAL_BURSTS * rate)))
    return values[: len(values) // span * span].reshape(-1, span)


def _catching_up(times: Floats, rate: float) -> Floats:
    """By how much stamps came sooner after the one before than they can have happened."""
    early = 1 / rate - np.diff(times)
    return early[(early > 0.25 / rate) & (early < _CLOCK_RESET)]


def _breaks(times: Floats, rate: float) -> list[int]:
    """Where samples were lost or the clock jumped.

    A late burst delays its stamps and then catches up. After a loss, even the promptest sample
    of the next seconds is later than the promptest of those before.
    """
    delay = times - times[0] - np.arange(len(times)) / rate
    steps = np.diff(delay)
    # Only jitter catches up, so its size tells how small a loss can still be told from it.
    catching_up = _catching_up(times, rate)
    jitter = float(np.percentile(catching_up, 95)) if len(catching_up) else 0.0
    depth = _usual_fall(delay, rate) if jitter else 0.0
    bursty = _BURSTY < depth < _CLOCK_RESET
    least = max(0.75 / rate, jitter, bursty * min(1.5 * depth, _RAGGED))
    span = max(3, round(rate * (_SEVERAL_BURSTS if bursty else 1))) | 1
    ahead = minimum_filter1d(delay, span, origin=-(span // 2), mode="nearest")
    breaks = [0]
    for index in np.flatnonzero((steps > least) | (steps <= -_CLOCK_RESET)) + 1:
        behind = delay[max(breaks[-1], index - span) : index].min()
        cut_short = (
            bursty and len(times) - index < span / 2
        )  # the last burst had no time to catch up
        if steps[index - 1] < 0 or ahead[index] - behind > least + cut_short * depth:
            breaks.append(int(index))
    return breaks[1:]
