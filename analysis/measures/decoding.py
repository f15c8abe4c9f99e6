"""The epochs that decoders are cross-validated on."""

import numpy as np

from analysis.recipes.measures import Decoding
from analysis.recipes.schema import Recipe
from analysis.trials.cutting import Trials
from foundation.signals import Floats


def measure(trials: Trials, recipe: Recipe, settings: Decoding) -> dict[str, Floats]:
    """`epochs` (rows, channels, times) in volts, and the `trial` that each row is of."""
    pieces = [(row, piece) for row, trial in enumerate(trials.kept) for piece in trial.epochs]
    length = min(piece.stop - piece.start for _, piece in pieces)
    epochs = [trials.kept[row].volts[:, piece][:, :length] for row, piece in pieces]
    return {"epochs": np.array(epochs), "trial": np.array([row for row, _ in pieces])}
