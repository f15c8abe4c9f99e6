"""Zero-phase filters that work on each epoch by itself, along the last axis."""

import numpy as np
from scipy import fft

from bci.decoders.inputs import DecoderInputError
from foundation.signals import Floats

WIDE_BAND = (0.1, 100.0)  # Hz; as Tao et al. 2022 record
_MAINS = (50, 60, 100, 120)  # Hz
_ORDER = 4


def without_mains(epochs: Floats, sfreq: float) -> Floats:
    """(..., times) less its first sample and both kinds of mains, in the same unit.

    A notch would ring for much of a short epoch. So sines are fitted and subtracted, with an
    amplitude and phase that may drift, since mains is never exactly on its frequency.
    """
    moved = epochs - epochs[..., :1]  # leaves a flat channel exactly zero
    n_times = epochs.shape[-1]
    frequencies = [hertz for hertz in _MAINS if hertz < sfreq / 2 - 1]
    phases = 2 * np.pi * np.outer(frequencies, np.arange(n_times) / sfreq)
    sines, ramp = np.vstack([np.sin(phases), np.cos(phases)]), np.linspace(-1, 1, n_times)
    mains = np.vstack([sines, sines * ramp])
    # Offset and slope are fitted too, or they would leak into the sines, but they stay.
    weights = np.linalg.pinv(np.vstack([mains, ramp, np.ones(n_times)]))[:, : len(mains)]
    return moved - moved @ weights @ mains


def band_passed(
    epochs: Floats, sfreq: float, band: tuple[float, float], rate: float | None = None
) -> Floats:
    """(..., times) within `band` Hz and resampled to `rate` Hz, in the same unit.

    The gain is a fourth-order Butterworth's, run both ways. Applied to the cosine transform, it
    acts on the epoch mirrored without end, so no filter has to settle.
    """
    n_times, (low, high) = epochs.shape[-1], band
    slowest = min(sfreq, rate or sfreq)
    if low >= slowest / 2:
        raise DecoderInputError(
            f"The band from {low:g} to {high:g} Hz lies beyond what {slowest:g} samples a second "
            f"can hold. Choose one below {slowest / 2:g} Hz."
        )
    hertz = np.arange(1, n_times) * sfreq / (2 * n_times)
    detuning = (hertz**2 - low * high) / (hertz * (high - low))
    gain = np.append(0, 1 / (1 + detuning ** (2 * _ORDER)))
    return _transformed(epochs, gain, 1 if rate is None else rate / sfreq)


def resampled(epochs: Floats, sfreq: float, rate: float) -> Floats:
    """(..., times) at `rate` Hz, less its first sample, in the same unit."""
    return _transformed(epochs - epochs[..., :1], np.ones(1), rate / sfreq)


def _transformed(epochs: Floats, gain: Floats, stretch: float) -> Floats:
    n_out = round(epochs.shape[-1] * stretch)
    return fft.idct(gain * fft.dct(epochs, norm="forward"), n=n_out, norm="forward")
