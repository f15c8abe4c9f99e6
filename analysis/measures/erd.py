"""Event-related desynchronisation (Pfurtscheller and Lopes da Silva 1999)."""

from collections.abc import Collection
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d

from analysis.measures.axes import at_times, curve_times, mean_of_known, standard_error
from analysis.recipes.measures import Erd
from analysis.recipes.schema import Recipe
from analysis.trials.cutting import Trials
from foundation.channels import Side, mirrored_channel, motor_site
from foundation.signals import Floats


def erd_by_trial(task: Floats, baseline: Floats) -> Floats:
    """From powers (trials, ...): values in percent whose mean is the classical ERD.

    The mean of single trials' own ratios would lean toward a rise. These are the ratio of the
    means, plus each trial's pull on it, so their spread gives that ratio's standard error.
    """
    task = np.where(np.isfinite(baseline), task, np.nan)
    level = mean_of_known(baseline)
    ratio = mean_of_known(task) / level
    return 100 * (ratio - 1 + (task - ratio * baseline) / level)


def hand_sites(hand: Side, channels: Collection[str]) -> tuple[str, str] | None:
    """The electrode over that hand's cortex and its mirror image, if the cap has such a pair."""
    paired = [name for name in channels if mirrored_channel(name) in channels]
    sites = motor_site("hand", hand, paired)
    return (sites[0], mirrored_channel(sites[0])) if sites else None


def laterality_index(opposite: Any, same: Any) -> Any:
    """From -1 to 1, and positive if power falls more on the side opposite the hand."""
    return (same - opposite) / (np.abs(same) + np.abs(opposite))


def measure(trials: Trials, recipe: Recipe, settings: Erd) -> dict[str, Floats]:
    """`percent`, and the task's power in `decibels` over 1 µV² (trials, bands, channels);
    `mean_course` and its `mean_error` (conditions, bands, times, channels) in percent."""
    times, smoothing = curve_times(recipe), max(1, round(settings.smoothing * trials.sfreq))
    shape = (len(settings.bands), len(trials.channels))
    percent, decibels = np.empty((2, len(trials.kept), *shape))
    courses, errors = [], []
    for name, members in zip(trials.conditions, trials.by_condition(), strict=True):
        task, baseline = np.full((2, len(members), *shape), np.nan)
        curves = np.full((len(members), *shape, len(times)), np.nan)
        for row, trial in enumerate(members):
            for index, band in enumerate(settings.bands.values() if trial.baseline else ()):
                power = (1e6 * trial.in_band(band, trials.sfreq)) ** 2
                task[row, index] = trial.of_epochs(power).mean(axis=(0, 2))
                baseline[row, index] = power[:, trial.baseline].mean(axis=1)
                smooth = uniform_filter1d(power, smoothing)
                curves[row, index] = at_times(smooth, trial, times, trials.sfreq)
        rows = [trial.cue.condition == name for trial in trials.kept]
        percent[rows], decibels[rows] = erd_by_trial(task, baseline), 10 * np.log10(task)
        curves = 100 * (curves / mean_of_known(baseline)[..., None] - 1)
        courses.append(mean_of_known(curves).swapaxes(1, 2))
        errors.append(standard_error(curves).swapaxes(1, 2))
    return {
        "percent": percent,
        "decibels": decibels,
        "mean_course": np.array(courses, dtype=np.float32),
        "mean_error": np.array(errors, dtype=np.float32),
    }
