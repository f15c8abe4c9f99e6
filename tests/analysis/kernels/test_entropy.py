import math
from collections import Counter

import antropy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from ideomotor import UserError, disalignment, permutation_entropy, sample_entropy

NOISE = np.random.default_rng(0).standard_normal((6, 30_000))
# Few distinct values, so that ties are common.
signals = st.integers(40, 200).flatmap(
    lambda n: st.lists(st.integers(-6, 6), min_size=n, max_size=n)
)


@given(signals, st.integers(1, 5), st.floats(0.05, 2))
def test_sample_entropy_equals_antropys(x, order, tolerance):
    expected = antropy.sample_entropy(x, order, float(tolerance * np.std(x)))
    assert_allclose(sample_entropy(x, order, tolerance), expected, atol=1e-12)


@given(signals, st.integers(2, 7), st.integers(1, 4))
def test_permutation_entropy_equals_antropys(x, order, delay):
    bits = antropy.perm_entropy(x, order, delay)
    assert_allclose(permutation_entropy(x, order, delay), bits * math.log(2), atol=1e-12)


@pytest.mark.parametrize("n_times", [4, 61, 62, 63, 64, 124, 512, 5001])
def test_sample_entropy_of_any_length_equals_antropys(n_times):
    x = NOISE[0, :n_times].cumsum()
    assert_allclose(sample_entropy(x), antropy.sample_entropy(x))


@pytest.mark.parametrize("order", [3, 4])
def test_a_pattern_is_counted_however_often_it_occurs(order):
    x = np.r_[np.arange(2500), -np.arange(2500), NOISE[0, :999]]
    assert_allclose(permutation_entropy(x, order), antropy.perm_entropy(x, order) * math.log(2))


def test_the_longest_template_and_pattern_equal_antropys():
    x = np.sin(np.arange(600) / 3) + 0.05 * NOISE[0, :600]
    assert_allclose(sample_entropy(x, 32), antropy.sample_entropy(x, 32))
    assert_allclose(permutation_entropy(x, 10), antropy.perm_entropy(x, 10) * math.log(2))


@pytest.mark.parametrize(
    "measure", [sample_entropy, permutation_entropy, lambda x: disalignment(x, x[..., ::-1])]
)
def test_a_batch_gives_each_signals_own_value_in_any_unit(measure):
    batch = np.tile(NOISE, 7).reshape(500, 6, 420).swapaxes(0, 1)  # several chunks, and strided
    found = measure(batch * 1e-6)
    assert found.shape == (6, 500)
    for place in [(0, 0), (3, 77), (5, 499)]:
        assert isinstance(measure(batch[place]), float)
        assert_allclose(found[place], measure(batch[place]))
    single = batch[0, :3].astype(np.float32)
    assert_array_equal(measure(single), measure(single.astype(float)))
    assert measure(batch[:0]).shape == (0, 500)


def test_a_flat_signal_has_no_sample_entropy_and_one_pattern():
    assert np.isnan(sample_entropy(np.full(50, 0.1)))
    assert permutation_entropy(np.full(50, 0.1)) == 0


def test_disalignment_of_white_noise_has_its_known_values():
    assert disalignment(NOISE[0], NOISE[:2]) == pytest.approx(np.log([6, 216]), abs=0.05)
    assert disalignment(np.arange(9), -np.arange(9)) == np.inf


@given(st.integers(0, 999), st.integers(2, 5), st.integers(1, 3), st.floats(1.5, 4))
def test_disalignment_equals_counting_by_hand(seed, order, delay, alpha):
    a, other = np.random.default_rng(seed).integers(0, 9, (2, 120))
    b = a + other // 7
    windows = [slice(t, t + order * delay, delay) for t in range(120 - (order - 1) * delay)]
    pairs = [[tuple(x[w].argsort(kind="stable")) for x in (a, b)] for w in windows]
    shared = Counter(one for one, two in pairs if one == two).values()
    expected = math.log(sum((count / len(pairs)) ** alpha for count in shared)) / (1 - alpha)
    assert_allclose(disalignment(a, b, order, delay, alpha), expected)
    assert disalignment(b, a, order, delay, alpha) == disalignment(a, b, order, delay, alpha)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sample_entropy([1, 2, np.nan, 4, 5]), "NaN"),
        (lambda: permutation_entropy([1, 2, np.inf, 4, 5]), "infinite"),
        (lambda: permutation_entropy(np.ma.masked_equal([1, 2, 3, 4], 2)), "masked"),
        (lambda: sample_entropy([1, 2, 3]), "at least 4 samples"),
        (lambda: sample_entropy(3.0), "at least 4 samples"),
        (lambda: permutation_entropy(range(6), 3, 3), "at least 7 samples"),
        (lambda: permutation_entropy(["1", "2", "3"]), "real numbers"),
        (lambda: permutation_entropy(NOISE, 11), "`order` .* from 2 to 10"),
        (lambda: permutation_entropy(NOISE, delay=0), "delay"),
        (lambda: sample_entropy(NOISE, tolerance=0), "tolerance"),
        (lambda: disalignment(NOISE[0], NOISE[0, 1:]), "one shape"),
        (lambda: disalignment(NOISE, NOISE, alpha=1), "alpha"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(UserError, match=message) as error:
        call()
    assert isinstance(error.value, ValueError)
