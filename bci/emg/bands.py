"""The power of raw EMG in a few bands, without hum and spikes.

It works on the steps from sample to sample, in which an offset is gone, a swaying cable is small,
and an electrode's pop is as short as a spike.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal

from bci.emg.hum import Hum, find_hum, hum_basis, step_gain, without_peaks
from bci.samples.filters import band_pass
from foundation.signals import Floats

# The last axis of `powers`. At full rate: 20-60, 40-60, 60-117, 117-230 and 230-450 Hz.
LOW, EDGE, MIDDLE, HIGH, TOP = range(5)
FRAME = 0.25  # seconds
QUARTERS = 4  # a spike is what stands out of its quarter of a frame

_MOVEMENT_ENDS = 60.0  # Hz
_MUSCLE_ENDS = 450.0
_MUSCLE_CORNER = 170.0  # Hz; above it, the spectrum of surface EMG falls
_SPIKE = 9.0  # times the median size, which is 6 standard deviations
_SPIKE_MARGIN = 0.003  # seconds
_COARSE = 4.0  # times the smallest step
_PASSES = 4


def activity(powers: Floats) -> Floats:
    """RMS above the frequencies of movement and of the heartbeat. Efforts are measured in it."""
    return np.sqrt(powers[..., MIDDLE:].sum(axis=-1))


@cache
def _taper(length: int) -> Floats:
    return np.hanning(length + 2)[1:-1]


class Bands:
    def __init__(self, band: tuple[float, float], sfreq: float, mains: Sequence[float]) -> None:
        sections = band_pass(band, sfreq, mains=mains)
        self.sfreq = sfreq
        self.mains = mains
        self.quarter = max(4, round(FRAME * sfreq / QUARTERS))
        self.frame = QUARTERS * self.quarter
        self.top = min(band[1], 0.45 * sfreq)
        start = max(band[0], min(_MOVEMENT_ENDS, 0.5 * self.top))
        inner = np.geomspace(start, min(self.top, max(_MUSCLE_ENDS, 2 * start)), 4)[:-1]
        edges = np.array([(band[0], start), (start * 2 / 3, start), *pairwise([*inner, self.top])])
        self.widths = edges[:, 1] - edges[:, 0]
        self.hertz = np.fft.rfftfreq(self.frame, 1 / sfreq).astype(float)
        bin_width = sfreq / self.frame
        below = np.clip((edges.T[:, None] - self.hertz[:, None]) / bin_width + 0.5, 0, 1)
        self.members = below[1] - below[0]  # (bins, bands)
        self.muscle = 1 / (1 + (self.hertz / _MUSCLE_CORNER) ** 4)  # a typical spectrum
        # Strengths stay comparable with those that the published rule takes through its filter.
        fine, response = signal.sosfreqz(sections, 8 * self.frame, fs=sfreq)
        self.passed = np.array(
            [np.mean(np.abs(response[(fine >= a) & (fine <= b + 1)]) ** 2) for a, b in edges]
        )

    def typical(self, volts: Floats) -> Floats:
        """The powers of a typical muscle, for each of these activities."""
        powers = self.muscle @ self.members
        return np.outer(volts**2, powers / activity(powers) ** 2)

    def brightness(self, powers: Floats) -> Floats:
        """The top band's density over that of the two below it: 1 for white noise."""
        below = powers[..., MIDDLE:TOP].sum(axis=-1) / self.widths[MIDDLE:TOP].sum()
        return powers[..., TOP] / self.widths[TOP] / np.maximum(below, 1e-40)

    def cleaner(self, steps: Floats) -> "Cleaner":
        """For the hum that about a second of (leads, times) holds."""
        return Cleaner(self, find_hum(np.nan_to_num(steps), self.sfreq, self.mains))


class Cleaner:
    def __init__(self, bands: Bands, hum: Hum) -> None:
        self.hum = hum
        self._bands = bands
        self._slow, lines = hum_basis(hum, bands.frame, bands.sfreq)
        self._basis = np.hstack([self._slow, lines])
        # The muscle's own power at the lines goes with them, and is made up for.
        lost = (np.abs(np.fft.rfft(lines, axis=0)) ** 2).sum(axis=1) / bands.frame
        typical = bands.muscle[:, None] * bands.members
        kept = 1 - lost @ typical / np.maximum(typical.sum(axis=0), 1e-12)
        gain = step_gain(bands.hertz, bands.sfreq)[:, None]
        self._weights = 2 / bands.frame * bands.members / gain / np.maximum(kept, 0.4)

    def clean(self, frames: Floats) -> tuple[Floats, Floats, Floats]:
        """(..., frame) of steps, parted into what is left, the spikes, and slow movement."""
        missing = ~np.isfinite(frames)
        frames = np.where(missing, 0.0, frames)
        mended, sizes = without_peaks(frames), np.abs(frames)
        # A coarse converter stands still between its steps, which are no spikes for that.
        least = _COARSE * sizes.min(axis=-1, where=sizes > 0, initial=np.inf, keepdims=True)
        for _ in range(_PASSES):
            fitted = mended @ self._basis @ self._basis.T
            left = frames - fitted
            cut = self._spikes(left, least) | missing
            if not cut.any() and np.array_equal(mended, frames):
                break
            mended = np.where(cut, fitted, frames)
        return left * ~cut, left * (cut & ~missing), mended @ self._slow @ self._slow.T

    def powers(self, cleaned: Floats) -> Floats:
        """(..., times), a frame or less, to (..., bands) in square volts."""
        taper = _taper(cleaned.shape[-1])
        spectrum = np.abs(np.fft.rfft(cleaned * taper, self._bands.frame)) ** 2
        there = np.maximum((cleaned != 0) @ taper**2, 0.5 * (taper**2).sum())
        return spectrum @ self._weights / there[..., None]

    def _spikes(self, frames: Floats, least: Floats) -> NDArray[np.bool_]:
        sizes = np.abs(frames).reshape(*frames.shape[:-1], QUARTERS, -1)
        middle = self._bands.quarter // 2
        spikes = sizes > _SPIKE * np.partition(sizes, middle)[..., middle, None]
        spikes = spikes.reshape(frames.shape) & (np.abs(frames) > least)
        if not spikes.any():
            return spikes
        return ndimage.maximum_filter1d(spikes, 2 * round(_SPIKE_MARGIN * self._bands.sfreq) + 1)
