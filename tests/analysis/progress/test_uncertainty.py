import numpy as np
import pytest
from scipy import stats

from analysis.progress.uncertainty import from_repeats, percent_right, trend
from tests.support.courses import unchanging


def test_intervals_agree_with_t_tests_on_logarithms():
    weak, strong = [21.0, 25.0, 19.5], [110.0, 140.0, 131.0, 98.0]
    one = stats.ttest_1samp(np.log(weak), 0).confidence_interval()
    two = stats.ttest_ind(np.log(weak), np.log(strong), equal_var=False).confidence_interval()
    mean = from_repeats(stats.gmean(weak), weak)
    ratio = from_repeats(stats.gmean(weak) / stats.gmean(strong), weak, strong)
    assert (mean.low, mean.high, ratio.low, ratio.high) == pytest.approx(np.exp([*one, *two]))
    assert from_repeats(21.0, [21.0]).low is None


def test_accuracy_has_the_interval_of_wilsons_formula():
    z, share, n = 1.959964, 0.75, 20
    centre, half = share + z**2 / (2 * n), z * np.sqrt(share * (1 - share) / n + (z / (2 * n)) ** 2)
    point = percent_right(share, n, 0.7)
    expected = 100 * (centre + np.array([-half, half])) / (1 + z**2 / n)
    assert (point.low, point.high) == pytest.approx(expected)


def test_a_trend_ignores_odd_sessions_and_needs_enough_of_them():
    days = np.arange(25.0)
    values = 10 + 0.5 * days + np.random.default_rng(0).normal(0, 0.5, 25)
    values[[3, 22]] = 90, -40
    line = trend(days, values, 0.99)
    assert line.low < 12 < line.high and line.change == pytest.approx(12, abs=1)
    assert (line.direction, trend(days, -values, 0.99).direction) == (1, -1)
    assert trend(days, np.ones(25), 0.99).direction == 0
    assert trend(days[:7], values[:7], 0.99) is None


@pytest.mark.parametrize(("memory", "most"), [(0.0, 0.02), (0.5, 0.05)])
def test_good_and_bad_days_are_seldom_taken_for_a_trend(memory, most):
    found = [trend(range(25), days, 0.99).direction for days in unchanging(300, 25, memory)]
    assert np.mean(np.abs(found)) <= most
