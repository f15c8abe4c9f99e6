"""Cropping, validation, early stopping and the choice of modes."""

import numpy as np
import pytest
import torch
from torch import nn

from analysis.classifiers.networks.feeding import Crops
from analysis.classifiers.networks.layers import initialise, unfilled
from analysis.classifiers.networks.mecn import forward_selection
from analysis.classifiers.networks.training import Score, Trainable, deserved_trust, train
from ideomotor import UserError
from tests.analysis.classifiers.planted import NETWORKS, SFREQ, planted, quick


def planted_modes(telling, *, seed=0):
    """Three modes of noise. In those that `telling` lists, from 1, a class adds a rhythm."""
    random, labels = np.random.default_rng(seed), np.tile(np.arange(len(telling)), 12)
    modes = random.normal(0, 1, (len(labels), 3, 2, SFREQ))
    turns = 11 * np.arange(SFREQ) / SFREQ + random.random((len(labels), 1))
    for label, mode in enumerate(telling):
        if mode:
            modes[labels == label, mode - 1, 0] += 3 * np.sin(2 * np.pi * turns[labels == label])
    return 1e-5 * modes, labels


def test_two_seconds_give_taos_21_crops():
    decoder = quick("mecn", 1000, published=True)
    samples = np.arange(2000, dtype=np.float32)[None]
    crops = Crops.regular(samples, round(decoder.crop * decoder.rate), decoder.hop * decoder.rate)
    expected = [np.arange(start, start + 1000) for start in range(0, 1001, 50)]
    assert np.array_equal(crops.cut(np.arange(len(crops))), expected)


@pytest.mark.parametrize("name", NETWORKS)
@pytest.mark.parametrize("published", [False, True])
def test_no_crop_of_a_validation_patient_is_trained_on(monkeypatch, name, published):
    """Each patient has a frequency of their own, by which their crops are known."""
    patients, labels = np.repeat(np.arange(5), 2), np.tile([0, 1], 5)
    times = np.arange(round(1.25 * SFREQ)) / SFREQ
    epochs = np.sin(2 * np.pi * (10 + 5 * patients[:, None, None]) * times)
    decoder = quick(name, published=published, crop=1.0, hop=0.25 if published else None)
    seen, build = {True: set(), False: set()}, decoder.build

    def note(network, inputs):
        spectra = torch.fft.rfft(inputs[0].flatten(1)).abs()
        seen[network.training].update(spectra.argmax(dim=1).tolist())

    def watched(*arguments):
        network = build(*arguments)
        network.register_forward_pre_hook(note)
        return network

    monkeypatch.setattr(decoder, "build", watched)
    decoder.set_params(refit_norms=False)  # it would show training crops in evaluation mode
    decoder.fit(epochs[:, None] if decoder.uses_modes else epochs, labels, groups=patients)
    assert seen[True] and seen[False]
    assert sorted([*seen[True], *seen[False]]) == [10, 15, 20, 25, 30]


def test_without_groups_copies_of_a_trial_would_pass_for_skill():
    epochs, labels = planted(20)
    shuffled, trials = np.random.default_rng(0).permutation(labels), np.repeat(np.arange(40), 4)
    decoder = quick("cnn-1d", passes=12, patience=12)
    honest, leaking = (
        decoder.fit(epochs[trials], shuffled[trials], groups).validation_curve_[-1]
        for groups in (trials, None)
    )
    assert honest < 0.8
    assert leaking > 0.9


@pytest.mark.parametrize(
    ("scores", "n_passes", "best"),
    [
        ([(0.5, -1), (0.7, -1), (0.6, 0), (0.6, 0), (0.6, 0), (0.9, 0)], 5, 1),
        ([(0.7, -3), (0.6, -1), (0.6, -1), (0.7, -2), (0.6, 0), (0.6, 0)], 6, 3),
        ([(1.0, -6), (1.0, -5), (1.0, -4), (1.0, -3), (1.0, -2), (1.0, -1)], 4, 3),
    ],
)
def test_training_stops_without_gain_and_keeps_the_best_pass(scores, n_passes, best):
    network, snapshots = unfilled(lambda: nn.Linear(4, 2)), []
    initialise(network, 0)

    def validate():
        snapshots.append(network.weight.tolist())
        return Score(*scores[len(snapshots) - 1])

    crops, labels = Crops.regular(np.eye(4, dtype=np.float32), 4, 1), np.array([0, 1, 0, 1])
    options = Trainable(128.0, learning_rate=0.1, batch_size=4, max_epochs=6, patience=3)
    random = np.random.default_rng(0)
    trained = train(network, lambda: crops, labels, validate, random, options)
    assert len(trained.history) == n_passes
    assert [weights == trained.weights["weight"].tolist() for weights in snapshots] == [
        index == best for index in range(n_passes)
    ]


@pytest.mark.parametrize(("exaggeration", "trust"), [(4, 0.25), (1, 1), (0.5, 1)])
def test_exaggerated_odds_are_scaled_back(exaggeration, trust):
    random = np.random.default_rng(0)
    logits = random.standard_normal((5000, 3))
    labels = np.argmax(logits + random.gumbel(size=logits.shape), axis=1)  # draws from the softmax
    assert deserved_trust(exaggeration * logits, labels) == pytest.approx(trust, rel=0.12)


def test_forward_selection_adds_the_best_mode_until_none_helps():
    accuracies = {(0,): 0.6, (1,): 0.5, (2,): 0.7, (2, 0): 0.7, (2, 1): 0.8, (2, 1, 0): 0.8}
    assert forward_selection(3, lambda modes: Score(accuracies[modes], 0)) == (2, 1)


@pytest.mark.parametrize(
    ("selection", "telling"),
    [("ridge", (0, 1)), ("ridge", (0, 3)), ("ridge", (0, 1, 3)), ("network", (0, 2))],
)
def test_mecn_finds_the_planted_modes(selection, telling):
    decoder = quick("mecn", passes=8, selection=selection).fit(*planted_modes(telling))
    assert sorted(decoder.selected_modes_) == list(telling[1:])
    modes, labels = planted_modes(telling, seed=1)
    assert decoder.score(modes, labels) >= 0.9
    if max(telling) > 1:
        with pytest.raises(UserError, match=f"reads mode {max(telling)}"):
            decoder.predict(modes[:, :1])


def test_mecn_finds_the_mode_of_a_planted_rhythm_in_eeg():
    epochs, labels = planted(20)
    decoder = quick("mecn")
    modes = decoder.decompose(epochs)
    power_at_11_hz = (np.abs(np.fft.rfft(modes)[..., 11]) ** 2).sum(axis=(0, 2))
    assert decoder.fit(modes, labels).selected_modes_ == (power_at_11_hz.argmax() + 1,)
