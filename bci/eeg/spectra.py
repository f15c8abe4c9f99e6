"""The EEG as covariances of short windows, band by band. Nothing here has a filter's memory."""

import math
from functools import cache

import numpy as np

from bci.samples.history import History
from bci.samples.quality import LEAST_COVERAGE
from foundation.events import Window
from foundation.montage import Group
from foundation.signals import Chunk, Floats

# In Hz, from the first edge up to the second. Only these can earn points.
RHYTHMS = ((7, 11), (11, 14), (14, 18), (18, 23), (23, 28), (28, 35))
# These only give faults away: eyes and movement, then muscle, which is clear of either mains.
GUARDS = ((1, 5), (37, 46))
SLOW, FAST = len(RHYTHMS), len(RHYTHMS) + 1
WINDOW = 1.0  # seconds
HOP = 0.25
LEAD_IN = 0.25  # the start of a window, which its taper all but hides
_KEPT = 3.0  # seconds for which readings go back to a window


def window_count(seconds: float) -> int:
    return 1 + max(0, int((seconds - WINDOW) / HOP + 0.1))


def band_covariances(samples: Floats, sfreq: float) -> Floats:
    """(channels, times) -> (windows, bands, channels, channels), ending with the last sample.

    The bands are the rhythms and then the guards. Windows with a missing sample are left out.
    """
    length, channels = round(WINDOW * sfreq), len(samples)
    if samples.shape[1] < length:
        return np.empty((0, len(RHYTHMS + GUARDS), channels, channels))
    ends = range(samples.shape[1], length - 1, -int(HOP * sfreq))[::-1]
    windows = [samples[:, end - length : end] for end in ends]
    if not np.isfinite(samples).all():
        # An electrode that sends no numbers is as good as flat.
        whole = (window for window in windows if np.isfinite(window).any(axis=0).all())
        windows = [np.where(np.isfinite(one).all(1, keepdims=True), one, 0.0) for one in whole]
    found = np.empty((len(windows), len(RHYTHMS + GUARDS), channels, channels))
    for window, bands in zip(windows, found, strict=True):
        spectrum = _spectrum(window)
        for (low, high), band in zip(RHYTHMS + GUARDS, bands, strict=True):
            part = spectrum[:, 2 * low : 2 * high]
            np.matmul(part, part.T, out=band)
    return found


def _spectrum(window: Floats) -> Floats:
    """(channels, times) -> for each Hz, its cosine's and its sine's part. An FFT gives far more."""
    cosines, sines = _waves(window.shape[1])
    # The waves are symmetric about the middle, so the window is folded there.
    early, late = window[:, 1 : len(sines) + 1], window[:, : -len(sines) - 1 : -1]
    even = early + late - 2 * window[:, :1]  # so that a flat electrode has no power at all
    return np.stack([even @ cosines, (early - late) @ sines], axis=-1).reshape(len(window), -1)


@cache
def _waves(length: int) -> tuple[Floats, Floats]:
    """Their first halves, tapered and blind to an offset."""
    taper = np.hanning(length + 1)[:-1, None]
    turns = np.outer(np.arange(length), np.arange(GUARDS[-1][1])) / length
    waves = taper * np.exp(2j * np.pi * turns) * (np.arange(GUARDS[-1][1]) <= length // 2)
    waves = (waves - waves.mean(axis=0)) * math.sqrt(2 / (length * (taper**2).sum()))
    half = waves[1 : length // 2 + 1]
    half[-1] /= 2 - length % 2  # a middle sample is folded onto itself
    return half.real.copy(), half.imag.copy()


class Spectra:
    """Keeps the samples, and gives the covariances of any span of them."""

    def __init__(self, group: Group) -> None:
        self.newest = -math.inf
        self._group = group
        self._history = History(len(group.names))
        self._windows: dict[float, Floats] = {}  # by their ends

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        times, volts = self._group.times(chunk), self._group.volts(chunk)
        if after_gap:
            volts[:, 0] = np.nan
        self._history.add(times, volts)
        first = float(times.min())
        self._windows = {end: w for end, w in self._windows.items() if 0 <= first - end < _KEPT}
        self.newest = float(times[-1]) + 1 / self._group.sfreq

    def forget_before(self, moment: float) -> None:
        self._history.forget_before(moment)

    def within(self, span: Window) -> Floats:
        """As `band_covariances`. A span shorter than a window reaches back."""
        start = min(span[0], span[1] - WINDOW) - 0.03 * WINDOW  # stamps are never quite even
        return band_covariances(self._history.within((start, span[1])), self._group.sfreq)

    def lately(self, span: Window) -> Floats:
        """The same for readings, which overlap so far that each has only one window that is new."""
        ends = [span[1] - HOP * back for back in reversed(range(window_count(span[1] - span[0])))]
        sfreq = self._group.sfreq
        for end in ends:
            if end not in self._windows:
                samples = self._history.within((end - WINDOW / LEAST_COVERAGE, end))
                self._windows[end] = band_covariances(samples[:, -round(WINDOW * sfreq) :], sfreq)
        return np.concatenate([self._windows[end] for end in ends])
