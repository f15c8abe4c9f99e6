"""Tests over several conditions: repeated on the same units, or in independent groups."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special, stats

from analysis.statistics.intervals import chi_share_interval, eta_interval, mean_interval
from analysis.statistics.outcome import Outcome
from analysis.statistics.two_groups import ASSUMPTION_LEVEL, FEWEST, NO_SPREAD, rank_sum, welch_t
from foundation.signals import Floats


def friedman(table: Floats) -> Outcome:
    """(units, conditions)"""
    name, (n, k) = "Friedman", table.shape
    if n < FEWEST:
        return Outcome(name, (n,), needs=FEWEST)
    if not np.ptp(table, axis=1).any():
        return Outcome(name, (n,), note=NO_SPREAD)
    chi, p = map(float, stats.friedmanchisquare(*table.T))
    return Outcome(name, (n,), chi, p, "Kendall's W", chi_share_interval(chi, k - 1, n * (k - 1)))


def kruskal(groups: Sequence[Floats]) -> Outcome:
    name, n = "Kruskal-Wallis", tuple(map(len, groups))
    if min(n) < FEWEST:
        return Outcome(name, n, needs=FEWEST)
    if not np.ptp(np.concatenate(groups)):
        return Outcome(name, n, note=NO_SPREAD)
    chi, p = map(float, stats.kruskal(*groups))
    return Outcome(name, n, chi, p, "ε²", chi_share_interval(chi, len(n) - 1, sum(n) - 1))


def repeated_anova(table: Floats) -> Outcome:
    """(units, conditions), with Greenhouse and Geisser's correction, which statsmodels lacks."""
    name, (n, k) = "repeated-measures ANOVA", table.shape
    if n < FEWEST:
        return Outcome(name, (n,), needs=FEWEST)
    within = table - table.mean(axis=1, keepdims=True)
    covariance = np.cov(within.T)
    if not np.trace(covariance):
        return Outcome(name, (n,), note=NO_SPREAD)
    f = float(n * np.sum(within.mean(axis=0) ** 2) / np.trace(covariance))
    df = np.trace(covariance) ** 2 / np.sum(covariance**2)
    p = float(special.fdtrc(df, df * (n - 1), f))
    difference = mean_interval(table[:, 0] - table[:, 1]) if k == 2 else None
    return Outcome(name, (n,), f, p, "partial η²", eta_interval(f, df, df * (n - 1)), difference)


def one_way_anova(groups: Sequence[Floats], if_unequal: str = "welch") -> Outcome:
    """Where Levene's test finds unequal variances: welch, brown-forsythe or mann-whitney."""
    from statsmodels.stats.oneway import anova_oneway

    name, n = "one-way ANOVA", tuple(map(len, groups))
    if min(n) < FEWEST:
        return Outcome(name, n, needs=FEWEST)
    ranks = rank_sum(*groups) if len(groups) == 2 else kruskal(groups)
    if not all(map(np.ptp, groups)):
        return ranks
    with np.errstate(divide="ignore", invalid="ignore"):
        levene = float(stats.levene(*groups, center="mean").pvalue)
    note, variances = f"Levene p = {levene:.2g}", "equal"
    if levene < ASSUMPTION_LEVEL:
        if if_unequal == "mann-whitney":
            return replace(ranks, note=note)
        name, variances = {
            "welch": ("Welch's ANOVA", "unequal"),
            "brown-forsythe": ("Brown-Forsythe ANOVA", "bf"),
        }[if_unequal]
    found = anova_oneway(groups, use_var=variances)
    f, effect = float(found.statistic), eta_interval(found.statistic, *found.df)
    difference = welch_t(*groups).difference if len(groups) == 2 else None
    return Outcome(name, n, f, float(found.pvalue), "η²", effect, difference, note=note)
