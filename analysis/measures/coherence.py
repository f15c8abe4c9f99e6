"""The imaginary part of coherency (Nolte et al. 2004), which volume conduction cannot make."""

import numpy as np

from analysis.recipes.measures import Coherence
from analysis.recipes.schema import Recipe
from analysis.trials.cutting import Trials
from foundation.signals import Floats

FEWEST_EPOCHS = 5


def measure(trials: Trials, recipe: Recipe, settings: Coherence) -> dict[str, Floats]:
    """`mean_imaginary` (conditions, bands, channels, channels): the size of the band's mean.

    Its noise shrinks with the number of epochs, so conditions that are compared get equally many.
    """
    from mne_connectivity import spectral_connectivity_epochs

    wanted = [member for name in settings.conditions for member in recipe.members(name)]
    count = len(trials.channels)
    found = np.full((len(trials.conditions), len(settings.bands), count, count), np.nan)
    epochs = {
        index: [epoch for trial in members for epoch in trial.of_epochs(trial.volts)]
        for index, members in enumerate(trials.by_condition())
        if members[0].cue.condition in (wanted or trials.conditions)
    }
    epochs = {
        index: own for index, own in epochs.items() if len(own) >= FEWEST_EPOCHS and count > 1
    }
    for index, own in epochs.items():
        fewest = min(map(len, epochs.values()))
        length = min(epoch.shape[1] for others in epochs.values() for epoch in others)
        chosen = np.linspace(0, len(own) - 1, fewest).round().astype(int)
        lows, highs = zip(*settings.bands.values(), strict=True)
        result = spectral_connectivity_epochs(
            np.array([own[at][:, :length] for at in chosen], dtype=float),
            method="imcoh",
            sfreq=trials.sfreq,
            mode="fourier",
            fmin=lows,
            fmax=highs,
            faverage=True,
            verbose="error",
        )
        lower = np.tril(np.moveaxis(np.abs(result.get_data("dense")), 2, 0), -1)
        found[index] = np.where(np.eye(count), np.nan, lower + lower.swapaxes(1, 2))
    return {"mean_imaginary": found}
