"""Sequential forward selection of modes (Whitney 1971), and a quick judge for it."""

from collections.abc import Callable

import numpy as np
from scipy.special import log_softmax
from sklearn.kernel_ridge import KernelRidge

from analysis.classifiers.networks.estimator import Side
from analysis.classifiers.networks.training import Score, class_weights
from bci.decoders.covariance import TINY, of_eigenvalues, oracle_covariances
from foundation.signals import Floats

Modes = tuple[int, ...]  # numbered from zero, in the order of their choice


def forward_selection(n_modes: int, judge: Callable[[Modes], Score]) -> Modes:
    """Add the mode that helps most, for as long as one raises the accuracy."""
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
