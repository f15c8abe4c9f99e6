"""The classifier around a network: filter, split, scale, crop, train, and pool the crops."""

from functools import partial
from math import ceil
from typing import Annotated

import numpy as np
import torch
from pydantic import Field
from scipy.special import logsumexp
from sklearn.utils.validation import check_is_fitted
from torch import nn

from analysis.classifiers.estimator import Arrays
from analysis.classifiers.filtering import WIDE_BAND, band_passed, without_mains
from analysis.classifiers.networks.feeding import Crops, Side, Singles, validation_split
from analysis.classifiers.networks.layers import initialise, unfilled
from analysis.classifiers.networks.training import (
    Score,
    Trainable,
    Trained,
    deserved_trust,
    log_probabilities,
    train,
)
from bci.decoders.estimator import Edges, Positive, Share
from bci.decoders.inputs import DecoderInputError
from foundation.signals import Floats, Rows

_LOUDEST = 20.0  # times a channel's usual size; beyond lie only faults
_NEGLIGIBLE = 1e-9  # of the largest channel's size
_WEIGHTS = "network."


class Network(Trainable):
    """EEG is filtered to `band` and resampled to `rate`, in Hz, so layers keep their meaning.

    The network sees crops of `crop` s; None is the whole epoch. With a `hop` in s, each pass
    takes all crops that far apart. With None it draws a few afresh, which is several times cheaper.
    """

    fewest_epochs = 4
    published = {  # the training of Tao et al. 2022
        "crop": 1.0,
        "hop": 0.05,
        "batch_size": 64,
        "validation_share": 0.4,
        "max_epochs": 1000,
        "refit_norms": False,
    }

    band: Edges = WIDE_BAND
    rate: Annotated[Positive, Field(ge=64)] = 128.0
    crop: Annotated[Positive, Field(ge=1)] | None = 1.0
    hop: Positive | None = None
    validation_share: Annotated[Share, Field(gt=0)] = 0.3
    dropout: Share = 0.5

    def build(self, shape: tuple[int, ...], n_classes: int) -> nn.Module:
        """The layers from crops of `shape`, (channels, times) at `rate`, to the classes' logits."""
        raise NotImplementedError

    @property
    def validation_curve_(self) -> Floats:
        """(passes,): the balanced accuracy on the validation crops after each pass."""
        check_is_fitted(self)
        return self.arrays_["history"]

    def _learn(self, data: Floats, labels: Rows, groups: Rows) -> Arrays:
        gains, training, validation = self._split(self._filtered(data), labels, groups)
        return self._stored(gains, self._train(training, validation), validation)

    def _decide(self, data: Floats) -> Floats:
        return self._pooled(self._filtered(data))

    def _filtered(self, epochs: Floats) -> Floats:
        return band_passed(without_mains(epochs, self.sfreq), self.sfreq, self.band, self.rate)

    def _split(self, signals: Floats, labels: Rows, groups: Rows) -> tuple[Floats, Side, Side]:
        """Gains, (..., channels, 1), that bring training trials to unit size, and both sides."""
        training, validation = validation_split(labels, groups, self.validation_share, self.seed)
        sizes = np.median(signals.std(axis=-1, keepdims=True)[training], axis=0)
        gains = 1 / np.where(sizes > _NEGLIGIBLE * sizes.max(), sizes, np.inf)
        scaled = _scaled(signals, gains)
        return (
            gains,
            Side(scaled[training], labels[training]),
            Side(scaled[validation], labels[validation]),
        )

    def _train(self, training: Side, validation: Side) -> Trained:
        *shape, n_times = training.signals.shape[1:]
        length = self._crop_length(n_times)
        network = unfilled(partial(self.build, (*shape, length), int(training.labels.max()) + 1))
        initialise(network, self.seed)
        random = np.random.default_rng(self.seed)
        held_out = self._regular_crops(validation.signals, length)

        def draw() -> Crops:
            if self.hop is None:
                return Crops.drawn(training.signals, length, ceil(n_times / length), random)
            return self._regular_crops(training.signals, length)

        def validate() -> Score:
            labels = validation.labels[held_out.trials]
            return Score.of(log_probabilities(network, held_out), labels)

        return train(network, draw, training.labels, validate, random, self)

    def _stored(self, gains: Floats, trained: Trained, validation: Side) -> Arrays:
        signals, labels = validation
        length = self._crop_length(signals.shape[-1])
        by_trial = self._by_trial(trained.weights, signals, length, int(labels.max()) + 1)
        weights = {_WEIGHTS + name: values for name, values in trained.weights.items()}
        trust = np.array(deserved_trust(by_trial, labels))
        return weights | {"gains": gains, "history": trained.history, "trust": trust}

    def _pooled(self, signals: Floats) -> Floats:
        """(trials, classes) log odds, drawn toward even by what validation showed."""
        length = self._crop_length(round(self.n_times_ * self.rate / self.sfreq))
        if signals.shape[-1] < length:
            raise DecoderInputError(
                f"The network was fitted on windows of {length / self.rate:.3g} s, found epochs "
                f"of {signals.shape[-1] / self.rate:.3g} s. Cut them at least as long."
            )
        weights = {
            name.removeprefix(_WEIGHTS): values
            for name, values in self.arrays_.items()
            if name.startswith(_WEIGHTS)
        }
        scaled, n_classes = _scaled(signals, self.arrays_["gains"]), len(self.classes_)
        pooled = self.arrays_["trust"] * self._by_trial(weights, scaled, length, n_classes)
        return pooled - logsumexp(pooled[:, None], b=1 - np.eye(n_classes), axis=-1)

    def _by_trial(self, weights: Arrays, signals: Singles, length: int, n_classes: int) -> Floats:
        """(trials, classes): the logarithm of the probability, summed over each trial's crops."""
        network = unfilled(partial(self.build, (*signals.shape[1:-1], length), n_classes))
        network.load_state_dict({name: torch.tensor(values) for name, values in weights.items()})
        by_crop = log_probabilities(network, self._regular_crops(signals, length))
        return logsumexp(by_crop.reshape(len(signals), -1, n_classes), axis=1)

    def _crop_length(self, n_times: int) -> int:
        return n_times if self.crop is None else min(n_times, round(self.crop * self.rate))

    def _regular_crops(self, signals: Singles, length: int) -> Crops:
        hop = length / 2 if self.hop is None else self.hop * self.rate
        return Crops.regular(signals, length, hop)


def _scaled(signals: Floats, gains: Floats) -> Singles:
    return (signals * gains).astype(np.float32).clip(-_LOUDEST, _LOUDEST)
