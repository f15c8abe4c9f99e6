"""What the cleaners share: their input, their working rate, and working piece by piece."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from analysis.kernels.checks import SignalError, checked_number, checked_signal
from foundation.signals import Floats

PUBLISHED_RATE = 128.0  # Hz; Li et al.'s settings hold at this rate
PUBLISHED_STRETCH = 20.0  # s; as long as their recordings
LOWEST_RATE = 100.0  # Hz
SHORTEST = 1.0  # s
_MEASURED = 0.98  # a measured rate may be a little below the declared one
_NEGLIGIBLE = 1e-12  # a power this far below the largest is rounding error


def checked_stretch(volts: ArrayLike, sfreq: float, method: str) -> Floats:
    if checked_number(sfreq, "sfreq") < _MEASURED * LOWEST_RATE:
        raise SignalError(f"{method} needs {LOWEST_RATE:g} Hz or more, found {sfreq:g} Hz.")
    shortest = int(_MEASURED * SHORTEST * sfreq)
    return checked_signal(volts, method, shortest=shortest, axes=("channels", "times"))


def at_rate(
    find: Callable[[Floats, float], Floats], volts: Floats, sfreq: float, rate: float
) -> Floats:
    """The artifact that `find(volts, sfreq)` sees at about `rate`, back at `sfreq`."""
    centred = volts - np.median(volts, axis=1, keepdims=True)
    ratio = Fraction(rate / sfreq).limit_denominator(max(32, math.ceil(sfreq / rate)))
    up, down = ratio.as_integer_ratio()
    changed = signal.resample_poly(centred, up, down, axis=1, padtype="reflect")
    artifact = find(changed, sfreq * up / down)
    return signal.resample_poly(artifact, down, up, axis=1, padtype="reflect")[:, : volts.shape[1]]


def in_pieces(find: Callable[[Floats], Floats], volts: Floats, size: int, overlap: int) -> Floats:
    """`find` of pieces of `size` samples of (..., times), cross-faded where they overlap."""
    n_times = volts.shape[-1]
    if n_times <= size + overlap:
        return find(volts)
    starts = np.linspace(0, n_times - size, math.ceil((n_times - overlap) / (size - overlap)))
    fade = signal.windows.tukey(size + 2, 2 * overlap / size)[1:-1]
    spans = [slice(start, start + size) for start in starts.round().astype(int)]
    pieces = (find(volts[..., span]) for span in spans)
    first = next(pieces)
    joined, weights = np.zeros((*first.shape[:-1], n_times)), np.zeros(n_times)
    for span, piece in zip(spans, chain([first], pieces), strict=True):
        joined[..., span] += piece * fade
        weights[span] += fade
    return joined / weights


def whitening(rows: Floats) -> Floats:
    """(rank, n) that gives (n, times) unit covariance, with the strongest direction first."""
    powers, axes = np.linalg.eigh(np.atleast_2d(np.cov(rows, bias=True)))
    alive = powers > _NEGLIGIBLE * powers[-1]
    return (axes[:, alive] / np.sqrt(powers[alive])).T[::-1]


def frequency(rows: Floats, sfreq: float) -> Floats:
    """In Hz, the rhythm whose autocorrelation at one sample is that of each of (..., times)."""
    correlation = 1 - np.mean(np.diff(rows) ** 2, axis=-1) / (2 * rows.var(axis=-1))
    return np.arccos(np.clip(correlation, -1, 1)) * sfreq / (2 * np.pi)
