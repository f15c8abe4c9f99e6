"""What a decoder accepts as EEG."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from foundation.errors import UserError
from foundation.signals import Floats

SHORTEST = 0.5  # s; below this an epoch is mostly the filter's start
RATES = (80.0, 50_000.0)  # Hz; the lower one still holds the beta band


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


def check_variation(epochs: Floats) -> None:
    if not np.ptp(epochs, axis=-1).any():
        raise DecoderInputError("The EEG is flat on every channel. Check the amplifier.")
    if not np.ptp(epochs, axis=0).any():
        raise DecoderInputError("All epochs are the same. Check how they were cut.")


def check_rate(sfreq: float) -> None:
    if not (isinstance(sfreq, Real) and RATES[0] <= sfreq <= RATES[1]):
        raise DecoderInputError(
            f"A decoder needs a sampling rate from {RATES[0]:g} to {RATES[1]:g} Hz, "
            f"found {sfreq!r}."
        )
