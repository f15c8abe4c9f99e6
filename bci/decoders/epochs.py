"""Checks and causal filters for epochs of EEG."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, signal

from bci.filters import band_pass
from foundation.errors import UserError
from foundation.signals import Floats

SHORTEST = 0.5  # s; below this an epoch is mostly the filter's start
_LONGEST_BY_MATRIX = 512  # samples; the matrix costs the square of this, the recursion does not


class DecoderInputError(UserError, ValueError):
    """Data that a decoder cannot use. A ValueError too, as scikit-learn expects."""


def checked_epochs(values: ArrayLike, sfreq: float, n_channels: int | None = None) -> Floats:
    """The values as finite floats of shape (epochs, channels, times)."""
    try:
        epochs = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise DecoderInputError("EEG epochs must be numbers, all of one shape.") from error
    if epochs.ndim != 3 or 0 in epochs.shape:
        raise DecoderInputError(
            f"EEG epochs must have the shape (trials, channels, times), found {epochs.shape}."
        )
    if n_channels is not None and epochs.shape[1] != n_channels:
        raise DecoderInputError(
            f"The decoder was fitted on {n_channels} channels, found {epochs.shape[1]}. "
            "Give it the same channels in the same order."
        )
    if epochs.shape[2] < SHORTEST * sfreq:
        raise DecoderInputError(
            f"Epochs must last at least {SHORTEST:g} s, found {epochs.shape[2]} samples at "
            f"{sfreq:g} Hz. Check the rate, and that time is the last axis."
        )
    if not np.isfinite(epochs).all():
        raise DecoderInputError("The EEG holds NaN or infinite samples. Leave those epochs out.")
    return epochs


@dataclass(frozen=True)
class Band:
    """A causal Butterworth band-pass from `low` to `high` Hz that keeps every `step`th sample."""

    low: float
    high: float
    sfreq: float
    order: int = 4
    step: int = 1

    def __call__(self, epochs: Floats) -> Floats:
        """(epochs, channels, times) -> (epochs, channels, times / step), in the same unit."""
        # A band-pass passes no constant, so this equals starting from the steady state.
        moved = epochs - epochs[..., :1]
        n_times = epochs.shape[-1]
        if n_times > _LONGEST_BY_MATRIX:
            return np.ascontiguousarray(signal.sosfilt(_sections(self), moved)[..., :: self.step])
        filtered = moved.reshape(-1, n_times) @ _convolution(self, n_times)
        return filtered.reshape(*epochs.shape[:-1], -1)


@lru_cache(maxsize=64)
def _sections(band: Band) -> Floats:
    return band_pass((band.low, band.high), band.sfreq, order=band.order)


@lru_cache(maxsize=32)
def _convolution(band: Band, n_times: int) -> Floats:
    """(times, times / step). On one short window this is several times faster than sosfilt."""
    response = signal.sosfilt(_sections(band), signal.unit_impulse(n_times))
    return np.ascontiguousarray(np.triu(linalg.toeplitz(response))[:, :: band.step])
