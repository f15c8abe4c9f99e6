"""Labelled epochs of two classes, and the steps that every way of fitting them shares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.model_selection import StratifiedGroupKFold

from bci.decoders.model import Model, reference_of
from bci.decoders.parts import Features, Readout
from foundation.signals import Flags, Floats, Rows

_INNER_FOLDS = 5
# Bounds on d′. The lower keeps the ranking of a decoder at chance, with odds near even; the upper
# keeps a few perfectly separated trials from claiming certainty.
_SEPARATION = (0.1, 5.0)


@dataclass(frozen=True)
class Training:
    epochs: Floats  # (rows, channels, times), unfiltered
    positive: Flags  # (rows,); true for the second class
    trials: Rows  # (rows,); crops of one trial share a number
    sfreq: float

    @property
    def weights(self) -> Floats:
        return balanced(self.positive)

    @property
    def counts(self) -> tuple[int, int]:
        """The number of trials in each class."""
        return len(set(self.trials[~self.positive])), len(set(self.trials[self.positive]))

    def folds(self) -> list[tuple[Rows, Rows]]:
        return inner_folds(self.positive, self.trials)

    def centred(self, measured: Floats) -> tuple[Floats, Floats]:
        """(rows, features) less the point midway between the classes, and that point."""
        centre = self.weights @ measured
        return measured - centre, centre

    def model(self, features: Sequence[Features], centre: Floats, readout: Readout) -> Model:
        reference = reference_of(self.epochs, self.weights, self.sfreq)
        return Model(tuple(features), readout, centre, reference, np.eye(len(reference)))


def inner_folds(positive: Flags, trials: Rows) -> list[tuple[Rows, Rows]]:
    """Rows to fit and rows to test. No trial is split, and each fit sees both classes."""
    fewest = min(len(set(trials[rows])) for rows in (positive, ~positive))
    folds = StratifiedGroupKFold(min(_INNER_FOLDS, fewest)).split(positive, positive, trials)
    return [(fit, test) for fit, test in folds if len(test) and np.ptp(1 * positive[fit])]


def balanced(positive: Flags) -> Floats:
    """(rows,) weights that give each class a half."""
    return 0.5 / np.where(positive, positive.sum(), (~positive).sum())


def log_odds_line(scores: Floats, positive: Flags) -> tuple[float, float]:
    """Slope and zero point that turn held-out scores into log odds, for classes equally likely.

    The scores are taken as two Gaussians of one width, which few trials estimate more steadily
    than they do a logistic fit.
    """
    low, high = scores[~positive].mean(), scores[positive].mean()
    width = np.sqrt(np.mean((scores - np.where(positive, high, low)) ** 2))
    width = max(width, abs(high - low) / _SEPARATION[1]) or 1.0
    return float(max((high - low) / width, _SEPARATION[0]) / width), float((low + high) / 2)
