"""What every decoder promises, on EEG with a planted effect."""

import json
import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.metrics import log_loss, roc_auc_score
from sklearn.model_selection import cross_val_score

from bci.decoders.catalogue import DECODERS, make_decoder
from bci.decoders.model import model_from_json
from bci.decoders.training import Training
from foundation.errors import UserError

SFREQ = 160
each_decoder = pytest.mark.parametrize("name", DECODERS)


def planted(seed, *, trials=40, channels=6, sfreq=SFREQ, seconds=1.5, classes=2, left=0.25):
    """One head, in which class k > 0 leaves `left` of the mu amplitude of source k."""
    random = np.random.default_rng(seed)
    labels = np.arange(trials) % classes
    times = np.arange(round(seconds * sfreq)) / sfreq
    shape = (trials, channels, 1)
    turns = random.uniform(9, 12, shape) * times + random.random(shape)
    mu = np.sin(2 * np.pi * turns) * random.lognormal(0, 0.1, shape)
    mu[labels > 0, labels[labels > 0]] *= left
    sources = mu + random.normal(0, 0.4 * np.sqrt(sfreq / SFREQ), mu.shape)
    head = np.eye(channels) + np.random.default_rng(0).random((channels, channels)) * 0.3
    return 1e-5 * head @ sources, labels


@cache
def fitted(name):
    return make_decoder(name, SFREQ).fit(*planted(1))


def accuracy(name, spoil=lambda epochs: epochs, **recording):
    (train, labels), (test, truth) = planted(1, **recording), planted(2, **recording)
    decoder = make_decoder(name, recording.get("sfreq", SFREQ)).fit(spoil(train), labels)
    return decoder.score(spoil(test), truth)


@each_decoder
def test_is_a_scikit_learn_classifier(name):
    epochs, labels = planted(1, trials=60)
    decoder = make_decoder(name, SFREQ)
    assert is_classifier(decoder)
    words = np.array(["rest", "kick"])[labels]
    assert cross_val_score(decoder, epochs, words, cv=2, scoring="roc_auc").min() > 0.95
    with pytest.raises(NotFittedError):
        clone(fitted(name)).predict(epochs)
    copy = pickle.loads(pickle.dumps(fitted(name)))
    np.testing.assert_array_equal(copy.predict_proba(epochs).argmax(axis=1), copy.predict(epochs))


@each_decoder
def test_three_classes(name):
    (train, labels), (test, truth) = (planted(seed, trials=45, classes=3) for seed in (1, 2))
    codes = np.array([7, -1, 3])
    decoder = make_decoder(name, SFREQ).fit(train, codes[labels])
    assert decoder.score(test, codes[truth]) > 0.9
    odds = decoder.predict_proba(test)
    np.testing.assert_allclose(odds.sum(axis=1), 1)
    np.testing.assert_array_equal(decoder.classes_[odds.argmax(axis=1)], decoder.predict(test))
    with pytest.raises(UserError, match="two classes"):
        decoder.export()


@each_decoder
@settings(max_examples=3)
@given(exponent=st.floats(-4, 9), seed=st.integers(0, 99))
def test_unit_and_offsets_change_nothing(name, exponent, seed):
    (train, labels), (test, _) = planted(1), planted(2)
    first, second = np.random.default_rng(seed).uniform(-0.05, 0.05, (2, 40, 6, 1))
    decoder = make_decoder(name, SFREQ).fit((train + first) * 10**exponent, labels)
    np.testing.assert_allclose(
        decoder.decision_function((test + second) * 10**exponent),
        fitted(name).decision_function(test),
        rtol=0.01,  # the SVM's solver stops at 0.001
        atol=0.01,
    )


@each_decoder
def test_fitting_repeats_exactly_and_leaves_its_input_alone(name):
    epochs, labels = planted(1)
    epochs.flags.writeable = False
    again = make_decoder(name, SFREQ).fit(epochs, labels)
    assert again.export().to_json() == fitted(name).export().to_json()


def flat_channel(epochs):
    return np.concatenate([epochs, np.full_like(epochs[:, :1], 0.004)], axis=1)


def average_reference(epochs):
    return epochs - epochs.mean(axis=1, keepdims=True)


def loose_channel(epochs):
    noise = np.random.default_rng(0).normal(0, 1e-3, epochs[:, :1].shape)
    return np.concatenate([epochs, noise], axis=1)


def mains(epochs):
    """Twenty times the EEG, with a phase and a strength on each channel that keep changing."""
    random = np.random.default_rng(0)
    turns = 50 * np.arange(epochs.shape[-1]) / SFREQ + random.random((len(epochs), 1, 1))
    return epochs + random.normal(0, 2e-4, (*epochs.shape[:2], 1)) * np.sin(2 * np.pi * turns)


def bursts(epochs):
    """In every epoch, 0.1 s of noise at thirty times the EEG."""
    random = np.random.default_rng(0)
    spoiled = epochs.copy()
    for epoch, start in zip(spoiled, random.integers(200, size=len(epochs)), strict=True):
        epoch[:, start : start + 16] += random.normal(0, 3e-4, (len(epoch), 16))
    return spoiled


@each_decoder
@pytest.mark.parametrize("spoil", [flat_channel, average_reference])
def test_survives_a_missing_dimension(name, spoil):
    # The effect is strong, because an average reference mixes every source into every other.
    (epochs, labels), (today, truth) = (planted(seed, left=0.1) for seed in (1, 3))
    model = make_decoder(name, SFREQ).fit(spoil(epochs), labels).export()
    assert np.mean((model.decision(spoil(today)) > 0) == truth) >= 0.9
    restored = model_from_json(model.recentred(spoil(3 * today)).to_json())
    assert np.mean((restored.decision(spoil(3 * today)) > 0) == truth) >= 0.9


@pytest.mark.parametrize("spoil", [loose_channel, mains, bursts])
def test_default_survives_artifacts(spoil):
    assert accuracy("default", spoil) >= 0.9


def test_default_finds_one_weakened_source_among_many():
    (train, labels), (test, truth) = (planted(seed, channels=16, left=0.5) for seed in (1, 2))
    decoder = make_decoder("default", SFREQ).fit(train, labels)
    assert roc_auc_score(truth, decoder.decision_function(test)) > 0.95


def test_default_sees_a_loss_of_power_on_all_channels_alike():
    (train, labels), (test, truth) = (planted(seed, channels=19, left=1) for seed in (1, 2))
    gain = np.where(labels, 0.7, 1)[:, None, None]
    assert make_decoder("default", SFREQ).fit(gain * train, labels).score(gain * test, truth) > 0.9


@each_decoder
@pytest.mark.parametrize(("sfreq", "channels"), [(100, 3), (2000, 4)])
def test_rates_and_sizes(name, sfreq, channels):
    assert accuracy(name, sfreq=sfreq, channels=channels, seconds=1) >= 0.9


@each_decoder
def test_least_data_gives_finite_decisions(name):
    epochs, labels = planted(1, trials=4, channels=80, seconds=1)
    decoder = make_decoder(name, SFREQ).fit(epochs, labels)
    assert np.isfinite(decoder.decision_function(np.vstack([epochs, 0 * epochs]))).all()


@pytest.mark.parametrize("name", ["default", "fbcsp-svm"])
def test_copies_of_a_trial_do_not_make_noise_look_certain(name):
    epochs, labels = planted(1, trials=24, left=1)
    trial = np.tile(np.arange(24), 5)
    test, truth = planted(2, trials=100, left=1)
    losses = [
        log_loss(truth, make_decoder(name, SFREQ).fit(*given).predict_proba(test))
        for given in ((epochs[trial], labels[trial], trial), (epochs[trial], labels[trial]))
    ]
    assert losses[0] < min(1.15 * np.log(2), losses[1] - 0.03)


def test_default_keeps_its_threshold_between_unequal_classes():
    test, _ = planted(0, trials=200, channels=16, left=0.5)
    predicted = []
    for seed in range(1, 5):
        epochs, labels = planted(seed, trials=80, channels=16, left=0.5)
        kept = (labels == 0) | (np.arange(80) < 20)
        decoder = make_decoder("default", SFREQ).fit(epochs[kept], labels[kept])
        predicted.append(decoder.predict(test))
    assert 0.35 < np.mean(predicted) < 0.65


@given(st.integers(2, 12), st.integers(2, 12), st.integers(0, 999))
def test_inner_folds_test_each_trial_once_and_whole(first, second, seed):
    random = np.random.default_rng(seed)
    trials = np.repeat(np.arange(first + second), random.integers(1, 8, first + second))
    trials = random.permutation(trials)
    positive = trials >= first
    folds = Training(np.empty(0), positive, trials, SFREQ).folds()
    assert sorted(np.concatenate([test for _, test in folds])) == list(range(len(trials)))
    for fit, test in folds:
        assert not set(trials[fit]) & set(trials[test])
        assert set(positive[fit]) == {False, True}


EPOCHS, LABELS = planted(1, trials=8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((EPOCHS[0], LABELS), "trials, channels, times"),
        ((EPOCHS[:0], LABELS[:0]), "trials, channels, times"),
        (([EPOCHS[0], EPOCHS[1, :2]], [0, 1]), "all of one shape"),
        ((EPOCHS.swapaxes(1, 2), LABELS), "time is the last axis"),
        ((np.where(EPOCHS > 2e-5, np.nan, EPOCHS), LABELS), "NaN"),
        ((0 * EPOCHS + 1, LABELS), "flat on every channel"),
        ((EPOCHS[[0] * 8], LABELS), "All epochs are the same"),
        ((EPOCHS, LABELS[1:]), "`y` must hold one value for each of the 8"),
        ((EPOCHS, np.where(LABELS, np.nan, 0)), "missing values"),
        ((EPOCHS, 0 * LABELS), "two or more classes"),
        ((EPOCHS, LABELS, LABELS), "two or more trials"),
        ((EPOCHS, LABELS, [1, 2]), "`groups` must hold"),
    ],
)
def test_bad_training_data_is_explained(arguments, message):
    with pytest.raises(UserError, match=message) as raised:
        make_decoder("default", SFREQ).fit(*arguments)
    assert isinstance(raised.value, ValueError)


def test_other_mistakes_are_explained():
    with pytest.raises(UserError, match="Did you mean 'csp-lda'"):
        make_decoder("csp_lda", SFREQ)
    for sfreq in (0, 50, float("nan"), "160"):
        with pytest.raises(UserError, match="sampling rate"):
            make_decoder("default", sfreq)
    with pytest.raises(UserError, match="between 0 and 80 Hz"):
        make_decoder("csp-lda", SFREQ).set_params(band=(8, 90)).fit(EPOCHS, LABELS)
    model = fitted("default").export()
    with pytest.raises(UserError, match="fitted on 6 channels, found 5"):
        model.decision(EPOCHS[:, 1:])
    with pytest.raises(UserError, match="only one"):
        model.recentred(EPOCHS[:1])
    with pytest.raises(UserError, match="flat on every channel"):
        model.recentred(0 * EPOCHS)


def stored(model):
    return json.loads(json.dumps(model.to_json(), allow_nan=False))


@each_decoder
def test_a_stored_model_decides_exactly_as_before(name):
    test, _ = planted(2)
    model = fitted(name).export()
    decisions = fitted(name).decision_function(test)
    np.testing.assert_array_equal(model_from_json(stored(model)).decision(test), decisions)
    np.testing.assert_allclose([model.decision(one[None])[0] for one in test], decisions)
    moved = model.recentred(2 * test)
    np.testing.assert_array_equal(
        model_from_json(stored(moved)).decision(test), moved.decision(test)
    )


def test_a_model_cannot_be_changed():
    model = fitted("default").export()
    with pytest.raises(FrozenInstanceError):
        model.centre = None
    with pytest.raises(ValueError, match="read-only"):
        model.readout.weights[0] = 1


def damaged(value):
    """Copies of a JSON value, each with one entry missing, cut short or replaced."""
    yield from (None, "text", float("nan"))
    if isinstance(value, dict):
        for key in value:
            yield {other: value[other] for other in value if other != key}
            yield from (value | {key: broken} for broken in damaged(value[key]))
    elif isinstance(value, list):
        yield value[1:]
        yield from ([broken, *value[1:]] for broken in damaged(value[0]))


@each_decoder
def test_any_damage_is_found_on_loading(name):
    whole = stored(fitted(name).export())
    for broken in damaged(whole):
        with pytest.raises(UserError, match="damaged"):
            model_from_json(broken)
    with pytest.raises(UserError, match=r"format 2.*Update"):
        model_from_json(whole | {"format": 2})


@each_decoder
def test_recentring_undoes_new_gains(name):
    model = fitted(name).export()
    (today, _), (test, truth) = planted(3), planted(4)
    gains = np.array([[2.0], [4.0], [1.0], [0.5], [3.0], [1.5]])
    assert np.mean((model.decision(gains * test) > 0) == truth) < 0.7
    decisions = model.recentred(gains * today).decision(gains * test)
    assert np.mean((decisions > 0) == truth) >= 0.9
    assert roc_auc_score(truth, decisions) > 0.98
    twice = model.recentred(today / gains).recentred(gains * today)
    np.testing.assert_array_equal(twice.decision(gains * test), decisions)


def test_running_a_model_loads_no_fitting_library():
    code = "import sys, bci.decoders.model; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[3])
    assert not {b"sklearn", b"pyriemann", b"mne", b"torch"} & set(loaded.split())
