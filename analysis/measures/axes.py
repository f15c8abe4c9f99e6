"""The times and frequencies on which all sittings of a study give their curves."""

import numpy as np

from analysis.recipes.schema import Recipe
from analysis.trials.cutting import MARGIN, Trial
from foundation.signals import Floats

_STEP = 0.05  # seconds
_LONGEST = 12.0  # seconds that are drawn of a task with no fixed length


def curve_times(recipe: Recipe) -> Floats:
    start, end = recipe.trials.task or (0.0, _LONGEST)
    edges = (start, end, *(recipe.trials.baseline or ()))
    return _STEP * np.arange(round(min(edges) / _STEP), round(max(edges) / _STEP) + 1)


def spectrum_hertz(recipe: Recipe) -> Floats:
    return np.arange(np.ceil(4 * recipe.filter[0]), 4 * recipe.filter[1] + 0.5) / 4


def at_times(values: Floats, trial: Trial, times: Floats, sfreq: float) -> Floats:
    """A trial's (..., samples) as (..., times), with NaN where the trial has none that is clean."""
    places = trial.zero + np.round(times * sfreq).astype(int)
    last = len(trial.usable) - round(MARGIN * sfreq)
    known = trial.usable[places.clip(0, last)] & (places <= last)
    return np.where(known, values[..., places.clip(0, last)], np.nan)


def mean_of_known(values: Floats, axis: int = 0) -> Floats:
    """numpy's nanmean, without its warning where nothing is known."""
    count = np.isfinite(values).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(count, count, np.nan)


def standard_error(values: Floats) -> Floats:
    """Of the mean along the first axis."""
    count = np.isfinite(values).sum(axis=0)
    variance = mean_of_known((values - mean_of_known(values)) ** 2)
    return np.sqrt(variance / np.where(count > 1, count - 1, np.nan))
