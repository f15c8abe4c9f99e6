"""Sample entropy, permutation entropy and the disalignment of channel pairs, by band."""

from itertools import compress, pairwise

import numpy as np

from analysis.recipes.measures import Complexity
from analysis.recipes.schema import Recipe
from analysis.trials.cutting import Trials
from foundation.signals import Floats


def channel_pairs(recipe: Recipe, settings: Complexity) -> list[tuple[str, ...]]:
    return list(settings.pairs or pairwise(recipe.channels))


def measure(trials: Trials, recipe: Recipe, settings: Complexity) -> dict[str, Floats]:
    """The mean over each trial's epochs: `sample` and `permutation` (trials, bands, channels),
    and `disalignment` (trials, bands, pairs). Also `mean_covariance` (conditions, bands, channels,
    channels), of trials scaled to the same power."""
    from analysis.kernels.entropy import disalignment, permutation_entropy, sample_entropy

    pairs = channel_pairs(recipe, settings)
    present = [set(pair) <= set(trials.channels) for pair in pairs]
    rows = [[*map(trials.channels.index, pair)] for pair in compress(pairs, present)]
    ordinal = {"order": settings.permutation_order, "delay": settings.permutation_delay}
    shape = (len(trials.kept), len(settings.bands))
    sample, permutation = np.empty((2, *shape, len(trials.channels)))
    apart = np.full((*shape, len(pairs)), np.nan)
    covariance = np.zeros((len(trials.conditions), *sample.shape[1:], len(trials.channels)))
    for row, trial in enumerate(trials.kept):
        bands = [trial.in_band(band, trials.sfreq) for band in settings.bands.values()]
        epochs = trial.of_epochs(np.array(bands))
        entropies = sample_entropy(epochs, settings.sample_order, settings.sample_tolerance)
        sample[row] = entropies.mean(axis=0)
        permutation[row] = permutation_entropy(epochs, **ordinal).mean(axis=0)
        own = (epochs @ epochs.swapaxes(2, 3)).sum(axis=0)
        own /= np.trace(own, axis1=1, axis2=2)[:, None, None]
        covariance[trials.conditions.index(trial.cue.condition)] += own
        if rows:
            first, second = (epochs[:, :, list(ends)] for ends in zip(*rows, strict=True))
            apart[row][:, present] = disalignment(first, second, **ordinal).mean(axis=0)
    covariance /= np.trace(covariance, axis1=2, axis2=3)[..., None, None]
    found = {
        "mean_covariance": covariance,
        "sample": sample,
        "permutation": permutation,
        "disalignment": apart,
    }
    return {name: np.where(np.isfinite(values), values, np.nan) for name, values in found.items()}
