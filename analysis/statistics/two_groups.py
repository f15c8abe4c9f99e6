"""Tests of a difference: of paired values from zero, or between two independent groups."""

from dataclasses import replace

import numpy as np
from scipy import special, stats

from analysis.statistics.intervals import TAIL, cohen_interval, shift_interval, t_interval
from analysis.statistics.outcome import Estimate, Outcome
from foundation.signals import Floats

FEWEST = 5
FEWEST_SIGNS = 6  # with fewer, not even a unanimous result reaches 5%
ASSUMPTION_LEVEL = 0.05
NO_SPREAD = "All values are the same, so there is nothing to test."


def one_sample_t(values: Floats, *, inflation: float = 1.0) -> Outcome:
    """`inflation` multiplies the mean's variance, for values that are not quite independent."""
    name, n = "t-test", len(values)
    if n < FEWEST:
        return Outcome(name, (n,), needs=FEWEST)
    if not np.ptp(values):
        return signed_rank(values)
    per_t = np.sqrt(inflation / n)
    mean = t_interval(float(values.mean()), float(values.std(ddof=1) * per_t), n - 1)
    t = float(values.mean() / (values.std(ddof=1) * per_t))
    p = float(2 * special.stdtr(n - 1, -abs(t)))
    return Outcome(name, (n,), t, p, "Cohen's d", cohen_interval(t, n - 1, per_t), mean)


def t_if_normal(values: Floats) -> Outcome:
    """A t-test, or Wilcoxon's where Shapiro and Wilk's test rejects a normal distribution."""
    if len(values) < FEWEST_SIGNS or not np.ptp(values):
        return one_sample_t(values)
    normality = stats.shapiro(values).pvalue
    test = one_sample_t if normality >= ASSUMPTION_LEVEL else signed_rank
    return replace(test(values), note=f"Shapiro-Wilk p = {normality:.2g}")


def signed_rank(values: Floats) -> Outcome:
    name, n = "Wilcoxon", len(values)
    if n < FEWEST_SIGNS:
        return Outcome(name, (n,), needs=FEWEST_SIGNS)
    if not values.any():
        return Outcome(name, (n,), note=NO_SPREAD)
    found, shift = stats.wilcoxon(values), shift_interval(values)
    statistic, p = float(found.statistic), float(found.pvalue)
    return Outcome(name, (n,), statistic, p, "shift", shift, shift, least_p=0.5 ** (n - 1))


def welch_t(first: Floats, second: Floats) -> Outcome:
    name, n = "Welch's t-test", (len(first), len(second))
    if min(n) < FEWEST:
        return Outcome(name, n, needs=FEWEST)
    if not (np.ptp(first) and np.ptp(second)):
        return rank_sum(first, second)
    found = stats.ttest_ind(first, second, equal_var=False)
    variances = np.array([first.var(ddof=1), second.var(ddof=1)])
    error = float(np.sqrt((variances / n).sum()))
    t, df = float(found.statistic), float(found.df)
    effect = cohen_interval(t, df, error / np.sqrt(variances.mean()))
    return Outcome(
        name, n, t, float(found.pvalue), "Cohen's d", effect, t_interval(t * error, error, df)
    )


def rank_sum(first: Floats, second: Floats) -> Outcome:
    name, n = "Mann-Whitney", (len(first), len(second))
    if min(n) < FEWEST:
        return Outcome(name, n, needs=FEWEST)
    if not np.ptp(np.concatenate([first, second])):
        return Outcome(name, n, note=NO_SPREAD)
    found, shift = stats.mannwhitneyu(first, second), shift_interval(first, second)
    statistic, p = float(found.statistic), float(found.pvalue)
    least = 2 / special.binom(sum(n), n[0])
    return Outcome(name, n, statistic, p, "shift", shift, shift, least_p=least)


def even_split(first: int, second: int) -> Outcome:
    """Whether two answers are given equally often."""
    name, n = "binomial test", first + second
    if n < FEWEST_SIGNS:
        return Outcome(name, (n,), needs=FEWEST_SIGNS)
    found = stats.binomtest(first, n)
    low, high = map(float, found.proportion_ci(1 - 2 * TAIL))
    share = Estimate(first / n, low, high)
    return Outcome(name, (n,), first, float(found.pvalue), "share", share, least_p=0.5 ** (n - 1))
