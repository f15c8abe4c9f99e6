"""What every network and baseline promises, on simulated EEG."""

import numpy as np
import pytest
import torch
from scipy import stats
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.metrics import log_loss
from sklearn.model_selection import cross_val_score

import ideomotor
from analysis.classifiers.catalogue import CLASSIFIERS
from bci.decoders.catalogue import DECODERS
from tests.analysis.classifiers.planted import NETWORKS, OFFLINE, SFREQ, fitted, planted, quick
from tests.support import eegmmidb

each_classifier = pytest.mark.parametrize("name", OFFLINE)


@each_classifier
def test_learns_a_planted_rhythm(name):
    epochs, labels = planted(20, seed=1)
    truth = np.array(["left", "right"])[labels]
    probabilities = fitted(name).predict_proba(epochs)
    assert fitted(name).score(epochs, truth) >= 0.9
    assert np.mean(probabilities.argmax(axis=1) == labels) >= 0.9
    # A trial's result must not depend on the trials that are handed in with it.
    assert fitted(name).predict_proba(epochs[:1]) == pytest.approx(probabilities[:1], abs=1e-4)


@each_classifier
def test_stays_at_chance_on_shuffled_labels(name):
    epochs, labels = planted(50)
    shuffled = np.random.default_rng(0).permutation(labels)
    decoder = quick(name, passes=5).fit(epochs[:40], shuffled[:40])
    probabilities = decoder.predict_proba(epochs[40:])
    low, high = stats.binom.interval(0.999, 60, 0.5)
    assert low <= np.sum(probabilities.argmax(axis=1) == shuffled[40:]) <= high
    # Nor may it be sure of its guesses: even odds lose 0.69, and 9 to 1 lose 1.2.
    assert log_loss(shuffled[40:], probabilities) < 1.2


@pytest.mark.parametrize("name", ["cnn-1d", "memd-csp", "svm", "elastic-net"])
def test_tells_four_classes_apart_whatever_their_shares(name):
    epochs, labels = planted(24, n_classes=4, n_channels=4)
    kept = (labels == 0) | (np.arange(len(labels)) < 48)
    decoder = quick(name, passes=10).fit(epochs[kept], labels[kept])
    epochs, labels = planted(10, n_classes=4, n_channels=4, seed=1)
    assert decoder.score(epochs, labels) >= 0.9
    assert np.mean(decoder.predict_proba(epochs).argmax(axis=1) == labels) >= 0.9


@each_classifier
@pytest.mark.parametrize(
    ("n_channels", "sfreq", "seconds"), [(1, 1200, 1.0), (17, 80, 1.0), (2, 499.83, 2.3)]
)
def test_fits_any_channel_count_and_rate(name, n_channels, sfreq, seconds):
    epochs, labels = planted(4, n_classes=3, n_channels=n_channels, sfreq=sfreq, seconds=seconds)
    probabilities = quick(name, sfreq).fit(epochs, labels).predict_proba(epochs[:2])
    assert probabilities.shape == (2, 3)
    assert probabilities.sum(axis=1) == pytest.approx(1)
    assert np.ptp(probabilities, axis=0).all()


@pytest.mark.parametrize("name", NETWORKS)
def test_the_seed_alone_decides_a_network(name):
    epochs, labels = planted(4)
    before = torch.get_rng_state(), np.random.get_state()[1].copy()
    first, again, other = (
        quick(name, seed=seed).fit(epochs, labels).decision_function(epochs) for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)
    assert torch.equal(before[0], torch.get_rng_state())
    assert np.array_equal(before[1], np.random.get_state()[1])


@pytest.mark.parametrize("name", ["cnn-1d", "mecn", "memd-csp", "fbcsp", "svm", "elastic-net"])
def test_takes_any_unit_a_flat_channel_and_an_average_reference(name):
    def spoiled(epochs):
        return np.pad(epochs - epochs.mean(axis=1, keepdims=True), ((0, 0), (0, 1), (0, 0)))

    (train, labels), (test, truth) = planted(10), planted(10, seed=1)
    volts, microvolts = (
        quick(name, passes=12)
        .fit(unit * spoiled(train), labels)
        .predict_proba(unit * spoiled(test))
        for unit in (1, 1e6)
    )
    assert np.mean(volts.argmax(axis=1) == truth) >= 0.9
    assert microvolts == pytest.approx(volts, abs=0.01)


@pytest.mark.parametrize("name", ["cnn-lstm", "fbcsp"])
def test_works_in_scikit_learns_cross_validation(name):
    assert cross_val_score(quick(name, passes=8), *planted(20), cv=2, scoring="roc_auc").min() > 0.9


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_options_overrule_the_published_settings_and_survive_cloning(name):
    options = {"batch_size": 7} if name in NETWORKS else {}
    decoder = ideomotor.make_decoder(name, SFREQ, published=True, **options)
    assert clone(decoder).get_params().items() >= (dict(decoder.published) | options).items()
    with pytest.raises(NotFittedError):
        decoder.predict(planted(1)[0])


def test_the_live_decoders_are_those_of_a_session():
    for name, live in DECODERS.items():
        decoder = ideomotor.make_decoder(name, SFREQ)
        assert (type(decoder), decoder.get_params()) == (live, live(SFREQ).get_params())


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("eegnett", {}, "Did you mean 'eegnet'"),
        ("eegnet", {"max_epoch": 3}, "Did you mean 'max_epochs'"),
        ("eegnet", {"max_epochs": 0}, "`max_epochs` cannot be 0"),
        ("eegnet", {"seed": None}, "`seed` cannot be None"),
        ("eegnet", {"band": (30, 8)}, "lower edge must come first"),
        ("eegnet", {"band": (70, 90)}, "below 64 Hz"),
        ("cnn-1d", {"learning_rate": 1e30}, "diverged"),
        ("mecn", {"selection": "best"}, "'ridge' or 'network'"),
        ("fbcsp", {"bands": [(70, 80)]}, "below 64 Hz"),
        ("svm", {"features": ["variance"]}, "`features` cannot be"),
        ("default", {"penalty": -1}, "`penalty` cannot be -1"),
        ("csp-lda", {"n_filters": "6"}, "`n_filters` cannot be '6'"),
    ],
)
def test_a_bad_option_is_named(name, options, message):
    with pytest.raises(ideomotor.UserError, match=message):
        ideomotor.make_decoder(name, SFREQ, **options).fit(*planted(4))


@pytest.mark.parametrize("name", ["eegnet", "mecn", "svm"])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda X, y: (X[:, 0], y), "must have the shape"),
        (lambda X, y: (X[..., :100], y), "at least 1 s"),
        (lambda X, y: (np.where(X > 0.012, np.nan, X), y), "NaN"),
        (lambda X, y: (0 * X, y), "flat on every channel"),
        (lambda X, y: (X[:4], y[:4]), "or more epochs of each class"),
        (lambda X, y: (X, 0 * y), "two or more classes"),
        (lambda X, y: (X, y[1:]), "one value for each"),
    ],
)
def test_bad_data_is_named(name, spoil, message):
    with pytest.raises(ideomotor.UserError, match=message):
        quick(name).fit(*spoil(*planted(4)))


def test_epochs_must_be_like_those_of_the_fit():
    decoder = quick("eegnet", crop=None).fit(*planted(4, seconds=2))
    assert decoder.predict(planted(1, seconds=5)[0]).shape == (2,)
    with pytest.raises(ideomotor.UserError, match="windows of 2 s"):
        decoder.predict(planted(1)[0])
    with pytest.raises(ideomotor.UserError, match="fitted on 3 channels, found 4"):
        decoder.predict(planted(1, n_channels=4, seconds=2)[0])


@pytest.mark.parametrize("name", ["eegnet", "svm"])
def test_tells_real_imagery_from_rest_in_a_new_run(public_data, name):
    found = eegmmidb.trials(public_data, "S004", "fists/rest", channels=("C3", "Cz", "C4"))
    options = {"band": eegmmidb.PEER_BAND, "patience": 20} if name in NETWORKS else {}
    decoder = quick(name, eegmmidb.SFREQ, passes=40, **options)
    # Of 7 trials against 15, guessing exceeds 0.81 once in a hundred.
    assert eegmmidb.mean_auc(decoder, found, [next(eegmmidb.run_splits(found))]) > 0.81
