"""The EEG as covariances of short windows, band by band. Nothing here has a filter's memory."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bci.samples.history import History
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


def window_count(seconds: float) -> int:
    return 1 + max(0, int((seconds - WINDOW) / HOP + 0.1))


def band_covariances(samples: Floats, sfreq: float) -> Floats:
    """(channels, times) -> (windows, bands, channels, channels), ending with the last sample.

    The bands are the rhythms and then the guards. Windows with a missing sample are left out.
    """
    length, channels = round(WINDOW * sfreq), len(samples)
    if samples.shape[1] < length:
        return np.empty((0, len(RHYTHMS + GUARDS), channels, channels))
    windows = sliding_window_view(samples, length, axis=1)[:, :: -int(HOP * sfreq)]
    windows = windows.swapaxes(0, 1)[::-1]
    missing = ~np.isfinite(windows)
    # An electrode that sends no numbers is as good as flat.
    windows = np.where(missing.any(axis=2, keepdims=True), 0.0, windows)
    windows = windows[~np.any(np.all(missing, axis=1), axis=1)]
    taper = np.hanning(length + 1)[:-1]
    spectra = np.fft.rfft((windows - windows.mean(axis=2, keepdims=True)) * taper)
    spectra *= math.sqrt(2 / (length * taper @ taper))
    parts = (spectra[..., low:high] for low, high in RHYTHMS + GUARDS)
    return np.stack([(part @ part.conj().swapaxes(1, 2)).real for part in parts], axis=1)


class Spectra:
    """Keeps the samples, and gives the covariances of any span of them."""

    def __init__(self, group: Group) -> None:
        self.newest = -math.inf
        self._group = group
        self._history = History(len(group.names))

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        times, volts = self._group.times(chunk), self._group.volts(chunk).astype(float)
        if after_gap:
            volts[:, 0] = np.nan
        self._history.add(times, volts)
        self.newest = float(times[-1]) + 1 / self._group.sfreq

    def forget_before(self, moment: float) -> None:
        self._history.forget_before(moment)

    def within(self, span: Window) -> Floats:
        """As `band_covariances`. A span shorter than a window reaches back."""
        start = min(span[0], span[1] - WINDOW) - 0.03 * WINDOW  # stamps are never quite even
        return band_covariances(self._history.within((start, span[1])), self._group.sfreq)
