"""What a decoder accepts as EEG, labels and groups."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from foundation.errors import UserError
from foundation.signals import Flags, Floats, Rows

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


def checked_labels(
    y: ArrayLike, groups: ArrayLike | None, n_rows: int
) -> tuple[np.ndarray, Rows, Rows]:
    """The classes, and the number of each row's class and of its group, each (rows,)."""
    classes, labels = _numbered("y", y, n_rows)
    _, trials = _numbered("groups", range(n_rows) if groups is None else groups, n_rows)
    counts = {name: len(set(trials[labels == n])) for n, name in enumerate(classes.tolist())}
    if len(counts) < 2 or min(counts.values()) < 2:
        hint = "" if groups is None else " Rows with one value in `groups` count as one trial."
        raise DecoderInputError(
            "A decoder needs two or more classes with two or more trials each, "
            f"found {counts}.{hint}"
        )
    return classes, labels, trials


def each_against_the_rest(labels: Rows) -> list[Flags]:
    """For each class, which rows are of it. Of two classes, the second tells all."""
    n_classes = labels.max() + 1
    return [labels == label for label in ([1] if n_classes == 2 else range(n_classes))]


def _numbered(name: str, values: ArrayLike, n_rows: int) -> tuple[np.ndarray, Rows]:
    """The distinct values, and each row's index among them."""
    column = np.asarray(values)
    if column.shape != (n_rows,):
        raise DecoderInputError(
            f"`{name}` must hold one value for each of the {n_rows} epochs, found the shape "
            f"{column.shape}."
        )
    if any(value is None or value != value for value in column):
        raise DecoderInputError(f"`{name}` has missing values. Leave those epochs out.")
    return np.unique(column, return_inverse=True)
