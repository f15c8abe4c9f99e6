"""Intervals for one session's figures, and the trend through many."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

FEWEST_FOR_A_TREND = 8  # sessions; with fewer, the interval of a slope cannot be trusted


@dataclass(frozen=True)
class Point:
    value: float
    low: float | None  # None where one observation gives no spread
    high: float | None
    n: int
    chance: float | None = None  # what guessing can reach


def from_repeats(value: float, *groups: Sequence[float]) -> Point:
    """A mean of one group, or a ratio of two groups' means, with a 95% interval.

    Amplitudes scatter in proportion to their size, so the interval is Student's (Welch's for a
    ratio) on their logarithms.
    """
    n = min(map(len, groups))
    if n < 2:
        return Point(value, None, None, n)
    variances = np.array([np.log(group).var(ddof=1) / len(group) for group in groups])
    if not variances.any():
        return Point(value, value, value, n)
    freedom = variances.sum() ** 2 / (variances**2 / [len(group) - 1 for group in groups]).sum()
    factor = math.exp(min(50, stats.t.ppf(0.975, freedom) * math.sqrt(variances.sum())))
    return Point(value, value / factor, value * factor, n)


def percent_right(share: float, trials: int, chance: float) -> Point:
    """With Wilson's 95% interval."""
    low, high = stats.binomtest(round(share * trials), trials).proportion_ci(method="wilson")
    return Point(100 * share, 100 * float(low), 100 * float(high), trials, 100 * chance)


@dataclass(frozen=True)
class Trend:
    """A straight line from the first session to the last, and the interval of its change."""

    start: float
    change: float
    low: float
    high: float

    @property
    def direction(self) -> int:
        return (self.low > 0) - (self.high < 0)


def trend(times: Sequence[float], values: Sequence[float], confidence: float) -> Trend | None:
    """Theil and Sen's line, which a few odd sessions hardly move.

    Good and bad days come in runs, which would pass for a trend. So the interval is widened by
    the residuals' autocorrelation at lag 1, as for a first-order autoregression.
    """
    x, y = np.asarray(times, float) - times[0], np.asarray(values, float)
    if len(np.unique(x)) < FEWEST_FOR_A_TREND:
        return None
    if not np.ptp(y):
        return Trend(float(y[0]), 0.0, 0.0, 0.0)
    line = stats.theilslopes(y, x, method="joint")
    ranks = stats.rankdata(y - line.slope * x) - (len(y) + 1) / 2
    lagged = ranks[1:] @ ranks[:-1] / (ranks @ ranks) if ranks.any() else 0.0
    # Taking a line out of n values lowers their autocorrelation by about (2 + 4r) / n.
    runs = float(np.clip(lagged + (2 + 4 * lagged) / len(y), 0, 0.8))
    score = stats.norm.isf((1 - confidence) / 2) * math.sqrt((1 + runs) / (1 - runs))
    wide = stats.theilslopes(y, x, alpha=max(2 * stats.norm.sf(score), 1e-12))
    slopes = (line.slope, wide.low_slope, wide.high_slope)
    return Trend(float(line.intercept), *(float(slope * x[-1]) for slope in slopes))
