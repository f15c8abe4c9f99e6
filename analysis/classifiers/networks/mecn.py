"""MECN (Tao et al. 2022, Table I): a convolutional branch for each chosen MEMD mode."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np
import torch
from pydantic import Field
from scipy.special import log_softmax
from sklearn.kernel_ridge import KernelRidge
from sklearn.utils.validation import check_is_fitted
from torch import Tensor, nn

from analysis.classifiers.estimator import Arrays, OnModes
from analysis.classifiers.filtering import band_passed
from analysis.classifiers.networks.estimator import Network
from analysis.classifiers.networks.feeding import Side
from analysis.classifiers.networks.layers import (
    TemporalSpatial,
    dense,
    normed_and_pooled,
    pooled_length,
)
from analysis.classifiers.networks.training import Score, Trained, class_weights
from bci.decoders.covariance import TINY, of_eigenvalues, oracle_covariances
from bci.decoders.estimator import Positive
from foundation.signals import Floats, Rows

_KERNEL, _POOL = 10, 3
Modes = tuple[int, ...]  # numbered from zero, in the order of their choice


class Branches(nn.Module):
    """(crops, modes, channels, times) -> (crops, features of all modes)."""

    def __init__(self, n_modes: int, n_channels: int) -> None:
        super().__init__()
        self.branches = nn.ModuleList(
            nn.Sequential(
                TemporalSpatial(n_channels, 25, _KERNEL, spatial_bias=True),
                *normed_and_pooled(25, _POOL),
                nn.Conv1d(25, 50, _KERNEL),
                *normed_and_pooled(50, _POOL),
                nn.Conv1d(50, 100, _KERNEL),
                *normed_and_pooled(100, _POOL),
                nn.Flatten(),
            )
            for _ in range(n_modes)
        )

    def forward(self, crops: Tensor) -> Tensor:
        return torch.cat([branch(crops[:, n]) for n, branch in enumerate(self.branches)], dim=1)


class Mecn(OnModes, Network):
    """`selection` says what judges a set of modes on the validation trials.

    The paper trains a `network` for every set. With `ridge`, only the winning set gets one.
    """

    published = {**Network.published, "rate": 1000.0, "selection": "network"}

    rate: Annotated[Positive, Field(ge=150)] = 250.0
    selection: Literal["ridge", "network"] = "ridge"

    @property
    def selected_modes_(self) -> tuple[int, ...]:
        """Numbered from 1, the fastest, and in the order of their choice."""
        check_is_fitted(self)
        return tuple((self.arrays_["modes"] + 1).tolist())

    def build(self, shape: tuple[int, ...], n_classes: int) -> nn.Module:
        """`shape` is (modes, channels, times)."""
        n_modes, n_channels, n_times = shape
        n_features = n_modes * 100 * pooled_length(n_times, _KERNEL, _POOL, n_blocks=3)
        head = dense((n_features, 1024, 512), n_classes, self.dropout)
        return nn.Sequential(Branches(n_modes, n_channels), *head)

    def _learn(self, data: Floats, labels: Rows, groups: Rows) -> Arrays:
        gains, *sides = self._split(self._resampled(self._modes(data)), labels, groups)
        leaders: dict[int, Trained] = {}  # the best network for each number of modes

        def reduced_to(modes: Modes) -> list[Side]:
            return [Side(side.signals[:, list(modes)], side.labels) for side in sides]

        def by_network(modes: Modes) -> Score:
            trained = self._train(*reduced_to(modes))
            if len(modes) not in leaders or trained.score > leaders[len(modes)].score:
                leaders[len(modes)] = trained
            return trained.score

        judge = by_network if self.selection == "network" else ridge_judge(*sides)
        chosen = forward_selection(len(gains), judge)
        if not leaders:
            by_network(chosen)
        _, validation = reduced_to(chosen)
        stored = self._stored(gains[list(chosen)], leaders[len(chosen)], validation)
        return stored | {"modes": np.array(chosen)}

    def _decide(self, data: Floats) -> Floats:
        chosen = self.arrays_["modes"]
        return self._pooled(self._resampled(self._modes(data, chosen.max() + 1)[:, chosen]))

    def _resampled(self, modes: Floats) -> Floats:
        # A trial at a time, since all modes at the recorded rate can fill gigabytes.
        return np.stack([band_passed(each, self.sfreq, self.band, self.rate) for each in modes])


def forward_selection(n_modes: int, judge: Callable[[Modes], Score]) -> Modes:
    """Add the mode that helps most, for as long as one raises the accuracy (Whitney 1971)."""
    chosen: Modes = ()
    accuracy = -np.inf
    while len(chosen) < n_modes and accuracy < 1:
        scores = {mode: judge((*chosen, mode)) for mode in range(n_modes) if mode not in chosen}
        best = max(scores, key=scores.__getitem__)
        if scores[best].accuracy <= accuracy:
            break
        chosen, accuracy = (*chosen, best), scores[best].accuracy
    return chosen


def ridge_judge(training: Side, validation: Side) -> Callable[[Modes], Score]:
    """Scores modes by a ridge classifier on the validation trials, in place of a network.

    It sees what a branch can learn from: each mode's log covariance, and its waveform.
    """
    n_training = len(training.labels)
    signals = np.concatenate([training.signals, validation.signals])
    kernels = []
    for mode in signals.swapaxes(0, 1):
        logarithms = of_eigenvalues(np.log, oracle_covariances(mode.astype(float)))
        kernels.append(_kernel(logarithms, n_training) + _kernel(mode, n_training))
    n_classes = training.labels.max() + 1
    targets = np.eye(n_classes)[training.labels] - 1 / n_classes
    weights = class_weights(training.labels)[training.labels]

    def judge(modes: Modes) -> Score:
        kernel = np.mean([kernels[mode] for mode in modes], axis=0)
        ridge = KernelRidge(kernel="precomputed").fit(kernel[:n_training], targets, weights)
        return Score.of(log_softmax(ridge.predict(kernel[n_training:]), axis=1), validation.labels)

    return judge


def _kernel(values: np.ndarray, n_training: int) -> Floats:
    """(trials, ...) -> (trials, training trials) inner products; a trial's own is near 1."""
    features = values.reshape(len(values), -1).astype(float)
    features -= features[:n_training].mean(axis=0)
    products = features @ features[:n_training].T
    return products / (np.trace(products) / n_training + TINY)
