"""Welch spectra of each trial's epochs, and their band power and entropy."""

import numpy as np
from scipy import integrate, signal, special

from analysis.measures.axes import spectrum_hertz
from analysis.recipes.measures import BandPower
from analysis.recipes.schema import Recipe
from analysis.trials.cutting import Trials
from foundation.signals import Floats

_INTEGRALS = {"simpson": integrate.simpson, "trapezoid": integrate.trapezoid}


def spectral_entropy(density: Floats) -> Floats:
    """Shannon's entropy in bits, along the last axis."""
    return special.entr(density / density.sum(axis=-1, keepdims=True)).sum(axis=-1) / np.log(2)


def measure(trials: Trials, recipe: Recipe, settings: BandPower) -> dict[str, Floats]:
    """`power` (trials, bands, channels) in µV², `entropy` (trials, channels) in bits, and
    `mean_spectrum` (conditions, frequencies, channels) in µV²/Hz."""
    powers, entropies = [], []
    grid = spectrum_hertz(recipe)
    spectra = {name: np.zeros((len(grid), len(trials.channels))) for name in trials.conditions}
    counts = dict.fromkeys(spectra, 0)
    for trial in trials.kept:
        epochs = 1e6 * trial.of_epochs(trial.volts)
        # An uncut task gets one-second segments too, or its spectrum would be mostly noise.
        length = (
            epochs.shape[-1] if recipe.trials.epochs else min(epochs.shape[-1], round(trials.sfreq))
        )
        hertz, density = signal.welch(
            epochs, trials.sfreq, settings.window, length, nfft=settings.zero_padding * length
        )
        entropies.append(spectral_entropy(density[..., _within(hertz, recipe.filter)]).mean(axis=0))
        mean = density.mean(axis=0, dtype=float)
        insides = [_within(hertz, band) for band in settings.bands.values()]
        powers.append([_INTEGRALS[settings.integral](mean[:, at], x=hertz[at]) for at in insides])
        on_grid = [np.interp(grid, hertz, row, right=np.nan) for row in mean]
        spectra[trial.cue.condition] += np.transpose(on_grid)
        counts[trial.cue.condition] += 1
    return {
        "power": np.array(powers),
        "entropy": np.array(entropies),
        "mean_spectrum": np.array([total / counts[name] for name, total in spectra.items()]),
    }


def _within(hertz: Floats, band: tuple[float, float]) -> slice:
    first, last = (int(np.abs(hertz - edge).argmin()) for edge in band)
    return slice(first, max(last, first + 1) + 1)
