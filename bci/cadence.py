"""Telling bursts from losses in a live stream."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from foundation.signals import Chunk

GAP = 0.25  # seconds between samples; stamps may jitter by less without any loss
SILENCE = 1.5  # a fault; Bluetooth amplifiers deliver in bursts of up to half a second


def spread(chunk: Chunk, sfreq: float) -> Chunk:
    """A burst that was stamped on arrival, with its samples put back where they happened."""
    stamps = chunk.stamps
    steps = np.diff(stamps)
    if len(steps) < 3 or 2 * np.count_nonzero(np.abs(steps) < 0.25 / sfreq) <= len(steps):
        return chunk
    # No sample happened later than one period before the next.
    counted = np.arange(len(stamps)) / sfreq
    return replace(chunk, stamps=np.minimum.accumulate((stamps - counted)[::-1])[::-1] + counted)


def unbroken_parts(chunk: Chunk, sfreq: float) -> Iterator[Chunk]:
    """The chunk, spread out, and cut wherever samples were lost or the clock jumped."""
    chunk = spread(chunk, sfreq)
    breaks = np.flatnonzero(np.abs(np.diff(chunk.stamps)) > GAP) + 1
    for first, stop in pairwise([0, *breaks, len(chunk.stamps)]):
        yield replace(chunk, samples=chunk.samples[first:stop], stamps=chunk.stamps[first:stop])
