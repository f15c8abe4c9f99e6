"""Cutting trials out of prepared EEG, and rejecting what is not clean."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from analysis.recipes.schema import Recipe, TrialSettings
from analysis.trials.continuous import Continuous
from analysis.trials.cues import Cue
from foundation.signals import Floats

MARGIN = 1.0  # seconds on each side, in which filters and wavelets settle
_LEAST_CLEAN = 1 / 3  # of a trial's epochs
_SLACK = 0.05  # seconds


@dataclass(frozen=True)
class Trial:
    cue: Cue
    volts: NDArray[np.float32]  # (channels, times), with the margins; zero where missing
    usable: NDArray[np.bool_]  # (times,); not missing, and in no rejected epoch
    zero: int
    baseline: slice | None
    epochs: tuple[slice, ...]  # the task's clean pieces; one, if it is not cut up
    rejected_epochs: int = 0

    def in_band(self, band: tuple[float, float], sfreq: float) -> Floats:
        edges = (band[0], min(band[1], 0.45 * sfreq))
        sections = signal.butter(4, edges, "bandpass", fs=sfreq, output="sos")
        return signal.sosfiltfilt(sections, self.volts, padtype="even")

    def of_epochs(self, values: NDArray[np.floating]) -> NDArray[np.floating]:
        """(..., times) to (epochs, ..., times)."""
        return np.stack([values[..., epoch] for epoch in self.epochs])


@dataclass(frozen=True)
class Trials:
    channels: list[str]
    sfreq: float
    kept: list[Trial]

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(trial.cue.condition for trial in self.kept))

    def by_condition(self) -> Iterator[list[Trial]]:
        for name in self.conditions:
            yield [trial for trial in self.kept if trial.cue.condition == name]


def task_window(cue: Cue, settings: TrialSettings) -> tuple[float, float]:
    return settings.task or (0.0, cue.duration or 0.0)


def reach(cue: Cue, eeg: Continuous, settings: TrialSettings) -> tuple[int, int, int] | None:
    """The samples at which a trial starts, has its zero, and stops; None outside the recording."""
    zero, task = eeg.index(cue.time), task_window(cue, settings)
    if zero is None:
        return None
    edges = (*task, *(settings.baseline or ()))
    return zero + round(min(edges) * eeg.sfreq), zero, zero + round(max(edges) * eeg.sfreq)


def overlapping(cues: Sequence[Cue], settings: TrialSettings) -> int:
    """How many trials begin, with their baseline, before the task in front of them is over."""
    lead = min(window[0] for window in (settings.baseline, settings.task or (0.0,)) if window)
    return sum(
        bool(cue.time + lead < before.time + task_window(before, settings)[1] - _SLACK)
        for before, cue in pairwise(cues)
        if before.active and not (before.void or cue.void)
    )


def cut(cue: Cue, eeg: Continuous, settings: TrialSettings) -> Trial | str:
    """The trial, or why it is rejected."""
    task = task_window(cue, settings)
    if cue.void:
        return cue.void
    if not task[1] and not settings.task:
        return "its event has no duration; give the recipe a 'trials.task'"
    if cue.fixed_length and task[1] > (cue.duration or 0) + _SLACK:
        return f"its task lasted only {cue.duration:.3g} s"
    if (found := reach(cue, eeg, settings)) is None:
        return "samples are missing"
    margin = round(MARGIN * eeg.sfreq)
    places = np.arange(found[0] - margin, found[2] + margin)
    inside = places.clip(0, len(eeg.present) - 1)
    usable = eeg.present[inside] & (places == inside)
    volts, zero = eeg.volts[:, inside] * usable, found[1] - places[0]

    def part(window: tuple[float, float]) -> slice:
        first = zero + round(window[0] * eeg.sfreq)
        return slice(first, first + round((window[1] - window[0]) * eeg.sfreq))

    def fault(piece: slice) -> str:
        if not usable[piece].all():
            return "samples are missing or flat"
        sizes = np.ptp(volts[:, piece], axis=1)
        if settings.reject_above and sizes.max() > settings.reject_above:
            return f"{1e6 * sizes.max():.0f} µV peak to peak at {eeg.channels[sizes.argmax()]}"
        return ""

    baseline = part(settings.baseline) if settings.baseline else None
    pieces = [part(task)]
    if settings.epochs:
        edges = range(pieces[0].start, pieces[0].stop + 1, round(settings.epochs * eeg.sfreq))
        pieces = [slice(*pair) for pair in pairwise(edges)]
    if not pieces:
        return "its task is shorter than an epoch"
    faults = [fault(piece) for piece in pieces]
    epochs = tuple(piece for piece, bad in zip(pieces, faults, strict=True) if not bad)
    if len(epochs) < _LEAST_CLEAN * len(pieces):
        return next(filter(None, faults))
    if baseline and (bad := fault(baseline)):
        if not settings.epochs:
            return f"{bad}, in the baseline"
        baseline = None  # a long task is still worth its other measures
    for piece in (piece for piece in pieces if piece not in epochs):
        usable[piece] = False
    return Trial(cue, volts, usable, zero, baseline, epochs, len(pieces) - len(epochs))


def drawn(trials: Sequence[Trial], recipe: Recipe) -> list[Trial]:
    """At most `draw` of each condition, in their order."""
    random, chosen = np.random.default_rng(recipe.seed), set()
    for name in dict.fromkeys(trial.cue.condition for trial in trials):
        members = [index for index, trial in enumerate(trials) if trial.cue.condition == name]
        chosen |= set(random.permutation(members)[: recipe.trials.draw].tolist())
    return [trial for index, trial in enumerate(trials) if index in chosen]
