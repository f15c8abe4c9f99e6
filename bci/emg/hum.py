"""Hum is whatever stands out of the spectrum as a line, at the mains' frequency or any other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import ndimage

from foundation.signals import Floats

_LOWEST = 15.0  # Hz; some railways run at 16.7
_NEIGHBOURHOOD = 41.0  # Hz, whose median a line must stand out of
_STANDS_OUT = 20.0  # times that median, in power; noise hardly ever does
_EXPECTED = 7.0  # is enough at a harmonic of the mains or of the strongest line
_APART = 4.0  # Hz; nearer lines are removed as one
_MOST_LINES = 16
_STRONG = (1e3, 1e5)  # lines that stand out this far need a closer fit to their drift
_PEAK = 9.0  # times the median size
_SLOW_TERMS = 5


@dataclass(frozen=True)
class Hum:
    hertz: Floats  # of each line, on any lead
    terms: Sequence[int]  # of the polynomial by which each line may swell and drift within a frame
    volts: Floats  # RMS on each lead
    pitch: Floats  # each lead's loudest line, in Hz


def step_gain(hertz: Floats, sfreq: float) -> Floats:
    """In power, of taking the steps from sample to sample."""
    return np.maximum(2 * np.sin(np.pi * hertz / sfreq), 1e-6) ** 2


def without_peaks(steps: Floats) -> Floats:
    """Spikes would raise the whole spectrum, and pull any fit toward them. Hum passes whole."""
    middle = steps.shape[-1] // 2
    limit = _PEAK * np.partition(np.abs(steps), middle)[..., middle, None]
    return np.clip(steps, -limit, limit)


def find_hum(steps: Floats, sfreq: float, mains: Sequence[float]) -> Hum:
    """In about a second of (leads, times), as steps from sample to sample."""
    count = steps.shape[1]
    taper = np.hanning(count)
    power = np.abs(np.fft.rfft(without_peaks(steps) * taper)) ** 2 + 1e-40
    hertz, bin_width = np.fft.rfftfreq(count, 1 / sfreq), sfreq / count
    size = max(11, round(_NEIGHBOURHOOD / bin_width) | 1)
    height = power / np.array([ndimage.median_filter(row, size, mode="mirror") for row in power])
    tallest = height.max(axis=0) * (hertz >= _LOWEST)
    peaks = tallest == ndimage.maximum_filter1d(tallest, 2 * round(_APART / bin_width) + 1)
    bins = np.flatnonzero(peaks[:-1] & (tallest[:-1] > _EXPECTED))
    bins = bins[np.argsort(-tallest[bins])][:_MOST_LINES]
    # A parabola through the logarithms places a line between the bins.
    below, at, above = np.log(power[height[:, bins].argmax(axis=0), bins + np.c_[[-1, 0, 1]]])
    shift = 0.5 * (above - below) / np.maximum(2 * at - below - above, 1e-9)
    lines = (bins + np.clip(shift, -1, 1)) * bin_width
    kept = tallest[bins] > _STANDS_OUT
    for base in [*mains, *lines[kept][:1]]:
        kept |= np.abs(lines - base * np.round(lines / base)) < 1.0
    bins, lines = bins[kept], lines[kept]
    own = ndimage.uniform_filter1d(power, 3)[:, bins] * (height[:, bins] > _STANDS_OUT)
    own *= 6 / (count * (taper**2).sum() * step_gain(lines, sfreq))
    pitch = lines[own.argmax(axis=1)] if len(lines) else np.zeros(len(steps))
    terms = 2 + np.searchsorted(_STRONG, tallest[bins])
    return Hum(lines, terms.tolist(), np.sqrt(own.sum(axis=1)), pitch)


def hum_basis(hum: Hum, length: int, sfreq: float) -> tuple[Floats, Floats]:
    """Orthonormal columns that span slow movement, and those that span the hum, in one frame.

    Fitting these is like notching, but does not ring after a spike and needs no time to settle.
    """
    slow = legendre.legvander(np.linspace(-1, 1, length), _SLOW_TERMS - 1)
    columns: list[Floats] = []
    for hertz, terms in zip(hum.hertz, hum.terms, strict=True):
        if sum(part.shape[1] for part in columns) + 2 * terms <= length // 2:
            phase = 2 * np.pi * hertz / sfreq * np.arange(length)[:, None]
            columns += [np.sin(phase) * slow[:, :terms], np.cos(phase) * slow[:, :terms]]
    basis = np.linalg.qr(np.hstack([*columns, slow]))[0]
    return basis[:, -_SLOW_TERMS:], basis[:, :-_SLOW_TERMS]
