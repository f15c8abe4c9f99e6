"""Sample entropy's compiled core: how many pairs of stretches match.

Samples close to a given one are neighbours once the signal is sorted, so their set is the
difference of two running sets. Held as bits, the sets compare 64 pairs in one instruction.
"""

import numpy as np
from numpy.typing import NDArray

from analysis.kernels.lanes import at, count_bits
from analysis.kernels.running import kernel, part
from foundation.signals import Floats

LONGEST_TEMPLATE = 32  # samples
_BITS = 63  # of a word; the sign stays clear


@part
def _bracket(ordered: Floats, radius: float, lows: NDArray, highs: NDArray) -> None:
    """Ranks from lows[r] up to, but without, highs[r] lie within the radius of rank r."""
    n = len(ordered)
    low = high = 0
    for rank in range(n):
        while ordered[rank] - ordered[low] >= radius:
            low += 1
        while high < n and ordered[high] - ordered[rank] < radius:
            high += 1
        lows[rank], highs[rank] = low, high


@kernel
def count_matches(rows: Floats, sorting: NDArray, radii: Floats, order: int, out: Floats) -> None:
    """For each of (signals, times), the pairs that match over `order` samples and over one more."""
    n = rows.shape[1]
    n_starts, tile = n - order, _BITS - order
    ordered = np.empty(n)
    lows, highs = np.empty(n, np.int64), np.empty(n, np.int64)
    running, close, alive = np.empty(n + 1, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    for row in range(len(rows)):
        out[row, 0] = out[row, 1] = 0
        if not radii[row] > 0:
            continue
        times = sorting[row]
        for rank in range(n):
            ordered[rank] = rows[row, times[rank]]
        _bracket(ordered, radii[row], lows, highs)
        shorter = longer = 0
        for first in range(0, n_starts, tile):
            # Bit j of close[i] says that sample i is close to sample first + j.
            word = running[0] = 0
            for rank in range(n):
                bit = times[rank] - first
                word |= (1 << (bit & 63)) if 0 <= bit < _BITS else 0
                running[rank + 1] = word
            for rank in range(n):
                close[at(times[rank])] = running[at(highs[rank])] ^ running[at(lows[rank])]
            end = min(first + tile, n_starts)
            starts = (1 << (end - first)) - 1
            for i in range(end):
                alive[i] = starts & (-1 << max(i + 1 - first, 0))  # each pair once
            for step in range(order):
                later = close[step:]
                for i in range(end):
                    alive[i] &= later[i] >> step
            later = close[order:]
            for i in range(end):
                shorter += count_bits(alive[i])
                longer += count_bits(alive[i] & later[i] >> order)
        out[row, 0], out[row, 1] = shorter, longer
