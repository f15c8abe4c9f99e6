"""95% intervals of effect sizes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import optimize, special

from analysis.statistics.outcome import Estimate
from foundation.signals import Floats

TAIL = 0.025
_EXACT_UP_TO = 60  # observations; from there the normal curve is as good


def mean_interval(values: Floats) -> Estimate:
    error = values.std(ddof=1) / np.sqrt(len(values))
    return t_interval(float(values.mean()), float(error), len(values) - 1, len(values))


def t_interval(mean: float, error: float, df: float, n: int = 0) -> Estimate:
    reach = float(special.stdtrit(df, 1 - TAIL)) * error
    return Estimate(mean, mean - reach, mean + reach, n)


def cohen_interval(t: float, df: float, per_t: float) -> Estimate:
    """From the noncentral t distribution (Steiger and Fouladi 1997). The effect is t * per_t."""
    spread = np.sqrt(1 + t * t / (2 * df))
    ends = []
    for share in (1 - TAIL, TAIL):
        end = special.nctdtrinc(df, share, t) if abs(t) < 30 else np.nan
        ends.append(end if np.isfinite(end) else t - special.ndtri(share) * spread)
    return Estimate(t * per_t, float(ends[0] * per_t), float(ends[1] * per_t))


def eta_interval(f: float, df1: float, df2: float) -> Estimate:
    """Partial eta squared, from the noncentral F distribution (Steiger 2004)."""
    ends = _noncentralities(lambda shift: special.ncfdtr(df1, df2, shift, f), f * df1)
    return _around(f * df1 / (f * df1 + df2), *(end / (end + df1 + df2 + 1) for end in ends))


def chi_share_interval(chi: float, df: int, most: float) -> Estimate:
    """A chi-squared statistic over the most that it can be, as Kendall's W is. Approximate."""
    ends = _noncentralities(lambda shift: special.chndtr(chi, df, shift), chi)
    return _around(chi / most, *(min(1.0, end / most) for end in ends))


def shift_interval(first: Floats, second: Floats | None = None) -> Estimate:
    """The Hodges-Lehmann shift: of paired differences from zero, or between two groups."""
    if second is None:
        rows, columns = np.triu_indices(len(first))
        candidates = np.sort((first[rows] + first[columns]) / 2)
    else:
        candidates = np.sort(np.subtract.outer(first, second), axis=None)
    left_out = _critical_count(len(first), None if second is None else len(second))
    low, high = candidates[left_out], candidates[-1 - left_out]
    return Estimate(float(np.median(candidates)), float(low), float(high))


@lru_cache
def _critical_count(n: int, m: int | None) -> int:
    """The largest rank statistic that chance reaches, or stays below, at most TAIL of the time."""
    most = n * (n + 1) // 2 if m is None else n * m
    if n + (m or 0) > _EXACT_UP_TO:
        variance = most * ((2 * n + 1) if m is None else (n + m + 1)) / 12
        return int(most / 2 + special.ndtri(TAIL) * np.sqrt(variance) - 0.5)
    # The coefficients of the statistic's generating function count the ways to each value.
    ways = np.zeros(most + 1, dtype=object)
    ways[0] = 1
    for i in range(1, n + 1):
        if m is None:
            ways[i:] = ways[i:] + ways[:-i]
            continue
        ways[m + i :] = ways[m + i :] - ways[: max(0, most + 1 - m - i)]
        for start in range(i):
            ways[start::i] = np.cumsum(ways[start::i])
    return max(0, int(np.sum(np.cumsum(ways) <= TAIL * ways.sum())) - 1)


def _noncentralities(below: Callable[[float], float], guess: float) -> list[float]:
    def solve(share: float) -> float:
        if below(1e-12) <= share:
            return 0.0
        top = 100 * guess + 100
        return float(optimize.brentq(lambda x: np.nan_to_num(below(x)) - share, 1e-12, top))

    return [solve(1 - TAIL), solve(TAIL)] if guess < 1e6 else [guess, guess]


def _around(value: float, low: float, high: float) -> Estimate:
    return Estimate(float(value), float(min(low, value)), float(max(high, value)))
