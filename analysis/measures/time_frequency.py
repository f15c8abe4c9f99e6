"""Power by time and frequency, from Morlet wavelets."""

import numpy as np

from analysis.measures.axes import at_times, curve_times, mean_of_known
from analysis.recipes.measures import TimeFrequency
from analysis.recipes.schema import Recipe
from analysis.trials.cutting import MARGIN, Trials
from foundation.signals import Floats

CYCLES_A_HERTZ = 0.5  # so that all wavelets last equally long


def map_hertz(settings: TimeFrequency) -> Floats:
    low, high = settings.band
    return np.arange(low, high + 0.5)


def measure(trials: Trials, recipe: Recipe, settings: TimeFrequency) -> dict[str, Floats]:
    """`mean_change` (conditions, frequencies, times, sites), in percent of the baseline."""
    from mne.time_frequency import tfr_array_morlet

    sites = recipe.sites_among(trials.channels)
    times, hertz = curve_times(recipe), map_hertz(settings)
    cycles = CYCLES_A_HERTZ * hertz
    present = [site in trials.channels for site in sites]
    rows = [trials.channels.index(site) for site in sites if site in trials.channels]
    change = np.full((len(trials.conditions), len(sites), len(hertz), len(times)), np.nan)
    for target, members in zip(change, trials.by_condition(), strict=True):
        maps, levels = [], []
        for trial in (trial for trial in members if trial.baseline):
            shown = trial.volts[rows, : trial.zero + round((times[-1] + MARGIN) * trials.sfreq)]
            (power,) = tfr_array_morlet(
                shown[None], trials.sfreq, hertz, cycles, output="power", verbose="error"
            )
            whole = np.pad(power, ((0, 0), (0, 0), (0, len(trial.usable) - power.shape[-1])))
            maps.append(at_times(whole, trial, times, trials.sfreq))
            levels.append(power[..., trial.baseline].mean(axis=-1, keepdims=True))
        if maps:
            target[present] = 100 * (mean_of_known(np.array(maps)) / np.mean(levels, axis=0) - 1)
    return {"mean_change": np.moveaxis(change, 1, -1).astype(np.float32)}
