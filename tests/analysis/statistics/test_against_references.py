"""Each statistic against pingouin, statsmodels, or a count of what it claims."""

import numpy as np
import pandas as pd
import pingouin as pg
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.multitest import multipletests

from analysis.statistics import accuracy, intervals, many_groups, two_groups
from analysis.statistics.comparisons import Comparer
from analysis.statistics.outcome import ACROSS_PATIENTS, corrected, holm

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")  # pingouin's use of pandas

RANDOM = np.random.default_rng(4)
TABLE = RANDOM.normal([0, 0.4, 1.2], [1, 1, 2], (14, 3)) + RANDOM.normal(0, 1, (14, 1))
FIRST, SECOND = RANDOM.normal(1, 1, 12), RANDOM.normal(0, 2, 17)


def long(groups):
    rows = [(unit, at, v) for at, values in enumerate(groups) for unit, v in enumerate(values)]
    return pd.DataFrame(rows, columns=["unit", "group", "value"])


def first_row(frame):
    return {key.replace("-", "_").replace("%", ""): v for key, v in frame.iloc[0].items()}


def test_t_tests():
    pairs = (
        (two_groups.one_sample_t(FIRST), pg.ttest(FIRST, 0)),
        (two_groups.welch_t(FIRST, SECOND), pg.ttest(FIRST, SECOND, correction=True)),
    )
    for ours, frame in pairs:
        theirs = first_row(frame)
        assert (ours.statistic, ours.p) == pytest.approx((theirs["T"], theirs["p_val"]))
        assert (ours.difference.low, ours.difference.high) == pytest.approx(
            theirs["CI95"], abs=0.006
        )
    assert pairs[0][0].effect.value == pytest.approx(pg.compute_effsize(FIRST, 0))
    alike = two_groups.welch_t(FIRST, SECOND[:12]).effect.value
    assert alike == pytest.approx(pg.compute_effsize(FIRST, SECOND[:12]))


def test_rank_tests():
    change = TABLE[:, 2] - TABLE[:, 0]
    wilcoxon = first_row(pg.wilcoxon(change))
    assert two_groups.signed_rank(change).p == pytest.approx(wilcoxon["p_val"])
    assert two_groups.rank_sum(FIRST, SECOND).p == pytest.approx(
        first_row(pg.mwu(FIRST, SECOND))["p_val"]
    )
    ours, theirs = many_groups.friedman(TABLE), first_row(pg.friedman(pd.DataFrame(TABLE)))
    assert (ours.p, ours.effect.value) == pytest.approx((theirs["p_unc"], theirs["W"]))
    theirs = first_row(pg.kruskal(long(TABLE.T), "value", "group"))
    assert many_groups.kruskal(list(TABLE.T)).p == pytest.approx(theirs["p_unc"])


def test_repeated_measures_anova():
    ours = many_groups.repeated_anova(TABLE)
    theirs = first_row(
        pg.rm_anova(long(TABLE.T), "value", "group", "unit", correction=True, effsize="np2")
    )
    expected = (theirs["F"], theirs["p_GG_corr"], theirs["np2"])
    assert (ours.statistic, ours.p, ours.effect.value) == pytest.approx(expected)


def test_one_way_anova_follows_the_variances():
    equal, unequal = [FIRST, FIRST[::-1] + 0.5, 1 - FIRST], [FIRST, 6 * SECOND, TABLE[:, 0]]
    ours, theirs = (
        many_groups.one_way_anova(equal),
        first_row(pg.anova(long(equal), "value", "group")),
    )
    assert (ours.p, ours.effect.value) == pytest.approx((theirs["p_unc"], theirs["np2"]))
    theirs = first_row(pg.welch_anova(long(unequal), "value", "group"))
    assert many_groups.one_way_anova(unequal).p == pytest.approx(theirs["p_unc"])
    assert many_groups.one_way_anova(unequal[:2], "mann-whitney").test == "Mann-Whitney"
    # Brown and Forsythe 1974, equation 3.
    n, means, variances = (np.array([*map(f, unequal)]) for f in (len, np.mean, stats.tvar))
    f = (n * (means - np.average(means, weights=n)) ** 2).sum() / (
        (1 - n / n.sum()) * variances
    ).sum()
    assert many_groups.one_way_anova(unequal, "brown-forsythe").statistic == pytest.approx(f)


@pytest.mark.parametrize("other", [None, SECOND])
def test_a_shifts_interval_ends_where_the_exact_test_turns_significant(other):
    def p(shift):
        if other is None:
            return stats.wilcoxon(FIRST - shift, method="exact").pvalue
        return stats.mannwhitneyu(FIRST - shift, other, method="exact").pvalue

    found = intervals.shift_interval(FIRST, other)
    assert max(p(found.low - 1e-9), p(found.high + 1e-9)) <= 0.05
    assert min(p(found.low + 1e-9), p(found.high - 1e-9)) > 0.05


def test_effect_intervals_cover_the_truth_95_times_in_100():
    random, covered = np.random.default_rng(0), []
    for _ in range(300):
        d = two_groups.one_sample_t(random.normal(0.8, 1, 10)).effect
        f = stats.f_oneway(*random.normal([[-0.5], [0], [0.5]], 1, (3, 15))).statistic
        eta = intervals.eta_interval(f, 2, 42)
        covered.append((d.low < 0.8 < d.high, eta.low < 1 / 7 < eta.high))
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.03)


def test_holm():
    ps = [0.03, 0.001, 0.5, 0.03, 0.012, 0.9]
    assert holm(ps) == pytest.approx(multipletests(ps, method="holm")[1])


@given(st.lists(st.floats(0, 1), min_size=1, max_size=20))
def test_holm_lies_between_no_correction_and_bonferronis(ps):
    assert np.all(holm(ps) >= ps)
    assert np.all(holm(ps) <= np.minimum(1, np.array(ps) * len(ps)))


def test_without_inflation_the_chance_limit_is_the_binomials():
    assert accuracy.above_chance(0.7, [20, 20], 1).p == pytest.approx(stats.binom.sf(27, 40, 0.5))
    assert 25 / 40 < accuracy.chance_limit([20, 20], 0.05, 1) <= 26 / 40


def test_the_chance_limit_holds_for_a_cross_validated_classifier_where_the_binomial_does_not():
    random, labels, folds = np.random.default_rng(0), np.tile([1, -1], 20), np.arange(40) // 8
    data, hits = random.normal(size=(6000, 40, 30)), 0
    for fold in range(5):
        weights = np.einsum("snf,n->sf", data, labels * (folds != fold))
        scores = np.einsum("snf,sf->sn", data[:, folds == fold], weights)
        hits += (np.sign(scores) == labels[folds == fold]).sum(axis=1)
    assert 0.025 < np.mean(hits / 40 > accuracy.chance_limit([20, 20], 0.05)) < 0.055
    assert np.mean(hits / 40 > accuracy.chance_limit([20, 20], 0.05, 1)) > 0.07


def test_too_little_data_gives_a_sentence_and_no_p():
    samples = {name: {"a": FIRST[:3], "b": SECOND[:9]} for name in ("P1", "P2")}
    across, within, _ = Comparer("ranks").between(samples, ("a", "b"), "power")
    assert (across.p, within.p) == (None, None)
    assert across.why_not == "Too little data to test: 2 patients, where 6 are needed."
    assert "3 and 9 trials, where 5 are needed in each condition" in within.why_not


def test_a_pair_counts_only_after_its_omnibus_test():
    def pair(table):
        samples = {
            f"P{n}": dict(zip("abcd", row[:, None], strict=True)) for n, row in enumerate(table)
        }
        found = corrected(Comparer("anova").each({"power": samples}, [tuple("abcd")]))
        return next(o for o in found if (o.scope, o.comparison) == (ACROSS_PATIENTS, "a vs b"))

    table = np.random.default_rng(1).normal([1, 0, 0, 0], 0.1, (8, 4))
    assert pair(table).holds(0.05)
    drowned = pair(table * [1, 1, 200, 200])
    assert drowned.p < 1e-4
    assert not drowned.holds(0.05)
