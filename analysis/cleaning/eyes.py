"""Eye artifacts, corrected by wavelets within independent components (Li et al. 2021)."""

import math
from collections.abc import Sequence

import numpy as np
import pywt
from mne.preprocessing import infomax
from numpy.typing import ArrayLike
from scipy import linalg, ndimage, signal, stats

from analysis.cleaning.stretches import PUBLISHED_RATE, at_rate, checked_stretch, whitening
from analysis.kernels.checks import SignalError, checked_count, checked_number
from foundation.channels import grid_place, scalp_name
from foundation.signals import Floats

_F_ROW = 2  # steps ahead of Cz
_FITTED_BAND = (1.0, 40.0)  # Hz; drift spoils ICA
_EYE_BAND = (0.5, 8.0)  # Hz
_SAMPLES_A_WEIGHT = 10
_MOST_COMPONENTS = 20  # the eyes are among the strongest
_MOST_SAMPLES = 40_000
_FRONT_OVER_BACK = 2.5  # how much larger an eye component is at the front than behind Cz
_SMALLEST_ARTIFACT = 40e-6  # V, at the electrode where it is largest
_WAVELET, _LEVELS = "sym4", 6
_KEPT_LEVELS = 2  # 16 Hz and up


def remove_eyes(
    volts: ArrayLike,
    sfreq: float,
    channels: Sequence[str],
    *,
    seed: int = 0,
    published: bool = False,
    window: float = 1.0,
    threshold: float = 4.0,
) -> Floats:
    """One unbroken stretch of EEG, (channels, times) in volts, without blinks and eye movements.

    An eye component of infomax ICA is one that is largest at the front. An artifact is a peak in
    it of `threshold` robust standard deviations and 40 µV or more. For `window` seconds around
    each, the component loses its large wavelet coefficients below 16 Hz; all other samples stay
    as they are. `published` takes the small ones too (Li et al. 2021).
    """
    eeg = checked_stretch(volts, sfreq, "Eye removal")
    if len(channels) != len(eeg):
        raise SignalError(
            f"Eye removal needs a name for each of {len(eeg)} channels, found {len(channels)}."
        )
    seed = checked_count(seed, "seed", 0)
    window, threshold = checked_number(window, "window"), checked_number(threshold, "threshold")
    rows = _rows(channels)
    if not sees_the_eyes(channels):
        raise SignalError(
            f"Eye removal needs an Fp, AF or F electrode, found {', '.join(channels)}. "
            "Add one, or leave this step out."
        )

    def find(part: Floats, rate: float) -> Floats:
        artifact = np.zeros_like(part)
        for weights, pattern in zip(*_components(part, rate, seed), strict=True):
            if _is_frontal(pattern, rows):
                largest = pattern[np.abs(pattern).argmax()]
                course = _artifacts(largest * weights @ part, rate, window, threshold, published)
                artifact += np.outer(pattern / largest, course)
        return artifact

    return eeg - at_rate(find, eeg, sfreq, PUBLISHED_RATE)


def sees_the_eyes(channels: Sequence[str]) -> bool:
    return bool((_rows(channels) >= _F_ROW).any())


def _rows(names: Sequence[str]) -> Floats:
    """Each electrode's steps ahead of Cz; NaN if its name gives no place."""
    return np.array([grid_place(at)[1] if (at := scalp_name(name)) else np.nan for name in names])


def _in_band(values: Floats, sfreq: float, band: tuple[float, float]) -> Floats:
    sections = signal.butter(2, band, "bandpass", fs=sfreq, output="sos")
    return signal.sosfiltfilt(sections, values, padtype="even", padlen=round(0.9 * sfreq))


def _components(eeg: Floats, sfreq: float, seed: int) -> tuple[Floats, Floats]:
    """Each component's weights and its pattern on the scalp, both (components, channels)."""
    fitted = _in_band(eeg, sfreq, _FITTED_BAND)[:, :: math.ceil(eeg.shape[1] / _MOST_SAMPLES)]
    most = min(math.isqrt(fitted.shape[1] // _SAMPLES_A_WEIGHT), _MOST_COMPONENTS)
    weights = whitening(fitted)[:most]
    if len(weights) > 1:
        unmixing = infomax((weights @ fitted).T, extended=False, rng=seed, verbose="error")
        weights = unmixing @ weights
    sources = weights @ fitted
    return weights, linalg.solve(sources @ sources.T, sources @ fitted.T)


def _is_frontal(pattern: Floats, rows: Floats) -> bool:
    size = np.abs(pattern)
    behind = size[rows <= 0]
    return bool(rows[size.argmax()] >= _F_ROW) and (
        not len(behind) or size.max() > _FRONT_OVER_BACK * behind.mean()
    )


def _artifacts(
    course: Floats, sfreq: float, window: float, threshold: float, published: bool
) -> Floats:
    """What to take from an eye component, (times,) in volts."""
    slow = _in_band(course, sfreq, _EYE_BAND)
    height = max(threshold * stats.median_abs_deviation(slow, scale="normal"), _SMALLEST_ARTIFACT)
    peaks, _ = signal.find_peaks(np.abs(slow - np.median(slow)), height)
    taper = signal.windows.tukey(2 * round(window * sfreq / 2) + 1, 0.4)
    gate = np.zeros(len(course) + len(taper))
    for peak in peaks:
        gate[peak : peak + len(taper)] = np.maximum(gate[peak : peak + len(taper)], taper)
    return gate[len(taper) // 2 :][: len(course)] * _large_and_slow(course, sfreq, published)


def _large_and_slow(course: Floats, sfreq: float, published: bool) -> Floats:
    margin = round(4 * sfreq)
    baseline = ndimage.median_filter(course, margin + 1, mode="reflect")
    padded = np.pad(
        course - baseline, (margin, margin + -(len(course) + 2 * margin) % 2**_LEVELS), "reflect"
    )
    bands = pywt.swt(padded, _WAVELET, _LEVELS, trim_approx=True)
    for index, band in enumerate(bands):
        usual = stats.median_abs_deviation(band, scale="normal")
        if not published:
            band[np.abs(band) < usual] = 0
        if index >= len(bands) - _KEPT_LEVELS:
            band[:] = 0
    return pywt.iswt(bands, _WAVELET)[margin:][: len(course)]
