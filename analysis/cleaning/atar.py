"""Automatic tunable artifact removal (Bajaj et al. 2020), as Choy et al. (2023) set it."""

from collections.abc import Callable

import numpy as np
import pywt
from numpy.typing import ArrayLike
from scipy import signal

from analysis.kernels.checks import SignalError, checked_count, checked_number, checked_signal
from foundation.errors import suggest
from foundation.signals import Floats

_LARGEST_COEFFICIENT = 100  # µV over µV: the method's scale for the interquartile range
_SOFT_FROM = 0.8  # of the threshold


def _linear(values: Floats, threshold: Floats) -> Floats:
    size = np.abs(values)
    return np.sign(values) * np.clip(2 * threshold - size, 0, size)


def _soft(values: Floats, threshold: Floats) -> Floats:
    bent = threshold * np.tanh(np.arctanh(_SOFT_FROM) * values / (_SOFT_FROM * threshold))
    return np.where(np.abs(values) < _SOFT_FROM * threshold, values, bent)


def _eliminate(values: Floats, threshold: Floats) -> Floats:
    return np.where(np.abs(values) > threshold, 0, values)


MODES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "linear": _linear,
    "soft": _soft,
    "eliminate": _eliminate,
}


def atar(
    volts: ArrayLike,
    sfreq: float,
    *,
    wavelet: str = "db4",
    level: int = 3,
    beta: float = 0.1,
    k1: float = 8e-6,
    k2: float = 35e-6,
    mode: str = "linear",
    window: float = 1.0,
    packets: bool = True,
) -> Floats:
    """High-passed EEG, (channels, times) in volts, with its large wavelet coefficients reduced.

    Each channel is cut into half-overlapping windows of `window` seconds. A window's threshold is
    max(k1, k2 * exp(-beta * 100 * r / (2 * k2))) volts, where r is the interquartile range of its
    coefficients. Above it, `linear` fades a coefficient to zero at twice the threshold,
    `eliminate` zeroes it, and `soft` bends it towards the threshold. `packets=False` takes the
    plain wavelet transform, as Choy et al. describe, in place of the method's wavelet packets.
    """
    channels = checked_signal(volts, "ATAR", shortest=1, axes=("channels", "times"))
    size = round(checked_number(window, "window") * checked_number(sfreq, "sfreq"))
    level, beta = checked_count(level, "level", 1), checked_number(beta, "beta")
    if not checked_number(k1, "k1") <= checked_number(k2, "k2") < 0.1:
        raise SignalError(
            f"ATAR's k1 and k2 are volts, the lower first, such as 8e-6 and 35e-6; found {k1:g} "
            f"and {k2:g}."
        )
    if mode not in MODES:
        raise SignalError(f"ATAR has no mode '{mode}'. {suggest(str(mode), MODES)}")
    if wavelet not in (wavelets := pywt.wavelist(kind="discrete")):
        raise SignalError(f"There is no wavelet '{wavelet}'. {suggest(str(wavelet), wavelets)}")
    if level > pywt.dwt_max_level(size, wavelet):
        raise SignalError(
            f"A window of {size} samples is too short for level {level} of {wavelet}. "
            "Lower the level or lengthen the window."
        )

    def reduce(bands: list[Floats]) -> list[Floats]:
        lower, upper = np.percentile(np.hstack(bands), (25, 75), axis=-1, keepdims=True)
        exponent = -beta * _LARGEST_COEFFICIENT * (upper - lower) / (2 * k2)
        threshold = np.maximum(k1, k2 * np.exp(exponent))
        return [MODES[mode](band, threshold) for band in bands]

    def clean(windows: Floats) -> Floats:
        if not packets:
            bands = pywt.wavedec(windows, wavelet, level=level)
            return pywt.waverec(reduce(bands), wavelet)[:, :size]
        tree = pywt.WaveletPacket(windows, wavelet, maxlevel=level)
        leaves = tree.get_level(level)
        for leaf, band in zip(leaves, reduce([leaf.data for leaf in leaves]), strict=True):
            leaf.data = band
        return tree.reconstruct(update=False)

    return np.stack([_in_windows(clean, channel, size) for channel in channels])


def _in_windows(clean: Callable[[Floats], Floats], channel: Floats, size: int) -> Floats:
    """Clean (windows, size) cut from (times,), and join them under Hamming weights."""
    half = size // 2
    padded = np.pad(channel, (half, size - half))
    places = np.arange(0, len(channel) + 1, half)[:, None] + np.arange(size)
    weights = np.broadcast_to(signal.get_window("hamming", size), places.shape)
    joined = np.bincount(places.ravel(), (clean(padded[places]) * weights).ravel())
    return (joined / np.bincount(places.ravel(), weights.ravel()))[half : half + len(channel)]
