"""Filters, splits and the classical decoders, against known signals and their peers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from sklearn.svm import SVC

from analysis.classifiers.classical.estimator import standardised
from analysis.classifiers.filtering import band_passed, resampled, without_mains
from analysis.classifiers.networks.feeding import validation_split
from ideomotor import UserError
from tests.analysis.classifiers.planted import SFREQ, fitted, planted, quick


def tone(hertz, sfreq, seconds=2):
    """Sampled in the middle of each step, so that every rate covers the same stretch of time."""
    return np.sin(2 * np.pi * hertz * (np.arange(seconds * sfreq) + 0.5) / sfreq + 1)


def test_the_band_pass_is_scipys_butterworth_run_both_ways():
    noise = np.random.default_rng(0).standard_normal(4000)
    expected = signal.sosfiltfilt(signal.butter(4, (8, 30), "band", fs=1000, output="sos"), noise)
    middle = slice(1000, 3000)
    error = (band_passed(noise, 1000, (8, 30)) - expected)[middle]
    assert error.std() < 0.01 * expected.std()


def test_resampling_keeps_a_tone_and_folds_nothing_back():
    slower = resampled(tone(11, 1000) + tone(110, 1000), 1000, 128)
    assert (slower - tone(11, 128))[10:-10].std() < 0.01


@pytest.mark.parametrize("hertz", [50, 49.95, 60, 60.05, 100, 120])
def test_mains_loses_40_db_and_the_mu_rhythm_stays(hertz):
    assert without_mains(tone(hertz, 500, 1), 500).std() < 0.01 * tone(hertz, 500, 1).std()
    assert (without_mains(tone(11, 500, 1), 500) - tone(11, 500, 1)).std() < 0.03


@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 11)), min_size=4, max_size=60),
    st.floats(0.01, 0.99),
    st.integers(0, 99),
)
def test_a_validation_split_keeps_groups_whole_and_gives_both_sides_every_class(rows, share, seed):
    labels, groups = np.transpose(rows)
    # Two more patients with every class, so that a split exists.
    labels, groups = np.append(labels, [0, 1, 2] * 2), np.append(groups, [20] * 3 + [21] * 3)
    training, validation = validation_split(labels, groups, share, seed)
    assert sorted([*training, *validation]) == list(range(len(labels)))
    assert not set(groups[training]) & set(groups[validation])
    assert set(labels[training]) == set(labels[validation]) == {0, 1, 2}


def test_taos_trials_are_split_three_to_two():
    labels = np.repeat(np.arange(4), 50)
    share = quick("mecn", published=True).validation_share
    _, validation = validation_split(labels, np.arange(200), share, 0)
    assert np.bincount(labels[validation]).tolist() == [20] * 4


def test_a_class_of_one_patient_cannot_be_validated():
    with pytest.raises(UserError, match="cannot be split"):
        validation_split(np.array([0, 0, 0, 1]), np.arange(4), 0.3, 0)


def test_the_stored_svm_decides_as_scikit_learns_with_lis_settings():
    decoder, (train, labels), (test, _) = fitted("svm"), planted(20), planted(10, seed=1)
    known, new = (standardised(decoder._measure(X), decoder.arrays_) for X in (train, test))
    expected = SVC(C=100, gamma=0.001).fit(known, labels).decision_function(new)
    slopes = decoder.decision_function(test) / expected
    assert slopes == pytest.approx(np.full(len(test), abs(slopes[0])))


@pytest.mark.parametrize("feature", ["csp", "sample-entropy", "permutation-entropy"])
def test_one_feature_finds_the_rhythm_in_its_band_alone(feature):
    (train, labels), (test, truth) = planted(30, seconds=2), planted(30, seconds=2, seed=1)
    inside, outside = (
        quick("elastic-net", features=[feature], bands=[band]).fit(train, labels).score(test, truth)
        for band in ((8, 30), "delta")
    )
    assert inside > 0.9
    assert outside < 0.7


def test_disalignment_finds_which_neighbours_are_coupled():
    noise, labels = np.random.default_rng(0).normal(0, 1e-5, (40, 3, 256)), np.arange(40) % 2
    noise[np.arange(40), 2 * labels] = noise[:, 1]
    decoder = quick("svm", features=["disalignment"]).fit(noise[:20], labels[:20])
    assert decoder.score(noise[20:], labels[20:]) == 1


@pytest.mark.parametrize(("sfreq", "n_bands"), [(1000, 10), (160, 8), (128, 6)])
def test_the_filter_bank_ends_at_half_the_rate(sfreq, n_bands):
    assert len(quick("fbcsp", sfreq).usable_bands) == n_bands


def test_memd_csp_sums_the_mu_and_beta_modes():
    tones = np.array([tone(hertz, SFREQ) for hertz in (45, 22, 10, 3)])
    modes = np.random.default_rng(0).uniform(1, 2, (8, 4, 2, 1)) * tones[:, None]
    assert quick("memd-csp").fit(modes, np.arange(8) % 2).arrays_["modes"].tolist() == [1, 2]


@pytest.mark.parametrize("name", ["mecn", "memd-csp"])
def test_modes_that_are_handed_in_give_the_same_result(name):
    epochs, labels = planted(4)
    modes = quick(name).decompose(epochs)
    assert modes.shape == (8, 7, *epochs.shape[1:])
    direct, prepared = (quick(name).fit(X, labels).decision_function(X) for X in (epochs, modes))
    assert np.array_equal(direct, prepared)
