"""Training a network with Adam (Kingma and Ba 2015) until its validation accuracy stops rising."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import torch
from scipy.special import log_softmax
from torch import nn

from analysis.classifiers.estimator import Arrays, Classifier
from analysis.classifiers.networks.feeding import Crops
from analysis.classifiers.networks.layers import NORMS, best_device
from bci.decoders.estimator import Count, Positive
from bci.decoders.inputs import DecoderInputError
from foundation.signals import Floats, Rows

_SCORING_BATCH = 64
_NORM_CROPS = 256
_TRUSTS = np.geomspace(1, 0.05, 30)  # never zero, so that the ranking of trials stays


class Trainable(Classifier):
    learning_rate: Positive = 1e-3
    batch_size: Count = 16
    max_epochs: Count = 100
    patience: Count = 20
    refit_norms: bool = True


class Score(NamedTuple):
    """Greater is better, and the second settles a tie. Every class weighs the same."""

    accuracy: float
    log_likelihood: float

    @classmethod
    def of(cls, log_probabilities: Floats, labels: Rows) -> "Score":
        weights = class_weights(labels)[labels] / len(labels)
        hits = log_probabilities.argmax(axis=1) == labels
        of_truth = log_probabilities[np.arange(len(labels)), labels]
        # Rounded, so that equal accuracies tie whatever the order of the sum.
        return cls(round(float(weights @ hits), 9), float(weights @ of_truth))


class Trained(NamedTuple):
    score: Score
    weights: Arrays  # of the best pass
    history: Floats  # (passes,); the validation accuracy after each


def class_weights(labels: Rows) -> Floats:
    counts = np.bincount(labels)
    return counts.mean() / counts


def deserved_trust(logits: Floats, labels: Rows) -> float:
    """The factor for (trials, classes) logits under which the labels are most likely.

    This is temperature scaling (Guo et al. 2017), but it never makes a network surer.
    """
    likelihoods = [
        Score.of(log_softmax(t * logits, axis=1), labels).log_likelihood for t in _TRUSTS
    ]
    return float(_TRUSTS[np.argmax(likelihoods)])


def log_probabilities(network: nn.Module, crops: Crops) -> Floats:
    """(crops, classes)."""
    network.eval()
    with torch.inference_mode():
        logits = [
            _forward(network, crops, batch).cpu().numpy()
            for batch in _batches(np.arange(len(crops)), _SCORING_BATCH)
        ]
    return log_softmax(np.concatenate(logits, dtype=float), axis=1)


def train(
    network: nn.Module,
    draw: Callable[[], Crops],
    labels: Rows,
    validate: Callable[[], Score],
    random: np.random.Generator,
    options: Trainable,
) -> Trained:
    """`draw` gives the crops of one pass, and `labels`, (trials,), the classes of their trials."""
    device = best_device()
    optimiser = torch.optim.Adam(network.parameters(), options.learning_rate, fused=True)
    loss = nn.CrossEntropyLoss(torch.tensor(class_weights(labels), dtype=torch.float32)).to(device)
    best, weights, history = Score(-np.inf, -np.inf), {}, []
    last_gain = 0
    for index in range(options.max_epochs):
        network.train()
        crops = draw()
        for batch in _batches(random.permutation(len(crops)), options.batch_size):
            targets = torch.tensor(labels[crops.trials[batch]], dtype=torch.long, device=device)
            optimiser.zero_grad()
            with torch.enable_grad():
                loss(_forward(network, crops, batch), targets).backward()
            optimiser.step()
        if options.refit_norms:
            _refit_norms(network, crops, random)
        score = validate()
        if not np.isfinite(score.log_likelihood):
            raise DecoderInputError("The network's training diverged. Lower `learning_rate`.")
        if score > best:
            # Once all is right, the loss alone would fall for ever.
            last_gain = index if best.accuracy < 1 else last_gain
            best = score
            weights = {name: w.cpu().numpy().copy() for name, w in network.state_dict().items()}
        history.append(score.accuracy)
        if index - last_gain >= options.patience:
            break
    return Trained(best, weights, np.array(history))


def _refit_norms(network: nn.Module, crops: Crops, random: np.random.Generator) -> None:
    """Measure what batch normalisation subtracts and divides by, on the network as it now is.

    After few steps its running means lag behind the weights, and they include dropout's noise.
    """
    network.eval()
    norms = [layer for layer in network.modules() if isinstance(layer, NORMS)]
    if not norms:
        return
    for norm in norms:
        norm.reset_running_stats()
        norm.momentum = None  # a plain mean over the batches
        norm.train()
    with torch.no_grad():
        for batch in _batches(random.permutation(len(crops))[:_NORM_CROPS], _SCORING_BATCH):
            _forward(network, crops, batch)


def _forward(network: nn.Module, crops: Crops, batch: Rows) -> torch.Tensor:
    return network(torch.from_numpy(crops.cut(batch)).to(best_device()))


def _batches(order: Rows, size: int) -> list[Rows]:
    """Of nearly equal length, since a short last one would upset batch normalisation."""
    return np.array_split(order, -(-len(order) // size))
