"""The compiled core of permutation entropy and PDI: how often each order of samples occurs."""

import numpy as np
from numpy.typing import NDArray

from analysis.kernels.running import kernel, part
from foundation.signals import Floats

_FEW = 24  # up to here, a vectorised pass for each pattern beats one scattered pass for all


@part
def _encode(signal: Floats, order: int, delay: int, codes: NDArray) -> None:
    """Number the pattern at each time from 0 to order! - 1, by its Lehmer code."""
    for time in range(len(codes)):
        codes[time] = 0
    weight = 1
    for first in range(order - 2, -1, -1):
        earlier = signal[first * delay :]
        for second in range(first + 1, order):
            later = signal[second * delay :]
            for time in range(len(codes)):
                codes[time] += weight * (earlier[time] > later[time])
        weight *= order - first


@part
def _shares(codes: NDArray, tally: NDArray, shares: Floats) -> int:
    """List the share of each pattern that occurs, and say how many do.

    A code of -1 is no pattern. `tally` has a zero for each pattern, and is left so.
    """
    n_found = 0
    if len(tally) <= _FEW:
        for pattern in range(len(tally)):
            count = np.int32(0)
            for time in range(len(codes)):
                count = np.int32(count + (codes[time] == np.int32(pattern)))
            shares[n_found] = count / len(codes)
            n_found += int(count > 0)
        return n_found
    for code in codes:
        if code >= 0:
            tally[code] += 1
    for code in codes:
        if code >= 0 and tally[code]:
            shares[n_found], tally[code] = tally[code] / len(codes), 0
            n_found += 1
    return n_found


@kernel
def pattern_entropies(rows: Floats, order: int, delay: int, n_patterns: int, out: Floats) -> None:
    n_times = rows.shape[1] - (order - 1) * delay
    codes, shares = np.empty(n_times, np.int32), np.empty(n_times + 1)
    tally = np.zeros(n_patterns, np.int32)
    for row in range(len(rows)):
        _encode(rows[row], order, delay, codes)
        out[row] = 0
        for index in range(_shares(codes, tally, shares)):
            out[row] -= shares[index] * np.log(shares[index])


@kernel
def shared_pattern_sums(
    a: Floats, b: Floats, order: int, delay: int, n_patterns: int, alpha: float, out: Floats
) -> None:
    """For each pair of rows, the sum over patterns of the share that both show it, ** alpha."""
    n_times = a.shape[1] - (order - 1) * delay
    codes, others = np.empty(n_times, np.int32), np.empty(n_times, np.int32)
    shares, tally = np.empty(n_times + 1), np.zeros(n_patterns, np.int32)
    for row in range(len(a)):
        _encode(a[row], order, delay, codes)
        _encode(b[row], order, delay, others)
        for time in range(n_times):
            codes[time] = codes[time] if codes[time] == others[time] else -1
        out[row] = 0
        for index in range(_shares(codes, tally, shares)):
            out[row] += shares[index] ** alpha
