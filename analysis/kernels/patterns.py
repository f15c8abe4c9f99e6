"""The compiled core of permutation entropy and PDI: how often each order of samples occurs."""

import numpy as np
from numpy.typing import NDArray

from analysis.kernels.running import kernel, part
from foundation.signals import Floats

_FIELD = 10  # bits; six counters of this width share a word
_FULL = 2**_FIELD - 1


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
    for code in codes:
        if code >= 0:
            tally[code] += 1
    for code in codes:
        if code >= 0 and tally[code]:
            shares[n_found], tally[code] = tally[code] / len(codes), 0
            n_found += 1
    return n_found


@part
def _counter(a: float, b: float, c: float) -> int:
    """A one in the field of the pattern that three samples make."""
    return 1 << _FIELD * (2 * ((a > b) + (a > c)) + (b > c))


@part
def _short_shares(signal: Floats, order: int, delay: int, n_times: int, shares: Floats) -> int:
    """The share of each pattern of 3 or 4 samples, counted in one pass that can be vectorised."""
    n_patterns = 6 if order == 3 else 24
    for pattern in range(n_patterns):
        shares[pattern] = 0
    for first in range(0, n_times, _FULL):
        a, b, c = signal[first:], signal[first + delay :], signal[first + 2 * delay :]
        d = signal[first + 3 * delay :]
        none = one = two = three = 0  # by how many of the first three exceed a fourth
        if order == 3:
            for t in range(min(_FULL, n_times - first)):
                none += _counter(a[t], b[t], c[t])
        else:
            for t in range(min(_FULL, n_times - first)):
                counter = _counter(a[t], b[t], c[t])
                above = (a[t] > d[t]) + (b[t] > d[t]) + (c[t] > d[t])
                none += counter if above == 0 else 0
                one += counter if above == 1 else 0
                two += counter if above == 2 else 0
                three += counter if above == 3 else 0
        for pattern in range(n_patterns):
            word = (none, one, two, three)[pattern // 6]
            shares[pattern] += word >> _FIELD * (pattern % 6) & _FULL
    for pattern in range(n_patterns):
        shares[pattern] /= n_times
    return n_patterns


@kernel
def pattern_entropies(rows: Floats, order: int, delay: int, n_patterns: int, out: Floats) -> None:
    n_times = rows.shape[1] - (order - 1) * delay
    codes, shares = np.empty(n_times, np.int32), np.empty(max(n_times, 24))
    tally = np.zeros(n_patterns, np.int32)
    for row in range(len(rows)):
        if 3 <= order <= 4:
            n_shares = _short_shares(rows[row], order, delay, n_times, shares)
        else:
            _encode(rows[row], order, delay, codes)
            n_shares = _shares(codes, tally, shares)
        out[row] = 0
        for index in range(n_shares):
            if shares[index]:
                out[row] -= shares[index] * np.log(shares[index])


@kernel
def shared_pattern_sums(
    a: Floats, b: Floats, order: int, delay: int, n_patterns: int, alpha: float, out: Floats
) -> None:
    """For each pair of rows, the sum over patterns of the share that both show it, ** alpha."""
    n_times = a.shape[1] - (order - 1) * delay
    codes, others = np.empty(n_times, np.int32), np.empty(n_times, np.int32)
    shares, tally = np.empty(n_times), np.zeros(n_patterns, np.int32)
    for row in range(len(a)):
        _encode(a[row], order, delay, codes)
        _encode(b[row], order, delay, others)
        for time in range(n_times):
            codes[time] = codes[time] if codes[time] == others[time] else -1
        out[row] = 0
        for index in range(_shares(codes, tally, shares)):
            out[row] += shares[index] ** alpha
