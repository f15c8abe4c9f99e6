"""MEMD's sifting, slow and plain, on scipy's extrema and splines."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import find_peaks


def _left_knots(projection, maxima, minima):
    """For both envelopes, (times, samples) of the knots before the first extremum."""
    if minima[0] < maxima[0]:
        return _left_knots(-projection, minima, maxima)[::-1]
    axis, upper, lower = maxima[0], maxima[1:3], minima[:2]
    if projection[0] <= projection[minima[0]]:
        axis, upper, lower = 0, maxima[:2], np.array([0, minima[0]])
    elif min(upper[-1], lower[-1]) < 2 * axis:
        axis, upper = 0, maxima[:2]
    return [(2 * axis - samples[::-1], samples[::-1]) for samples in (upper, lower)]


def envelopes(signal, projection):
    maxima, minima = find_peaks(projection)[0], find_peaks(-projection)[0]
    if len(maxima) + len(minima) < 3:
        return None
    last = len(projection) - 1
    lefts = _left_knots(projection, maxima, minima)
    rights = _left_knots(projection[::-1], last - maxima[::-1], last - minima[::-1])
    found = []
    for left, inner, right in zip(lefts, (maxima, minima), rights, strict=True):
        times, samples = (np.r_[a, inner, last - b[::-1]] for a, b in zip(left, right, strict=True))
        found.append(CubicSpline(times, signal[:, samples], axis=1)(np.arange(last + 1)))
    return found


def fastest_mode(signal, directions):
    """None if the signal has no mode left."""
    mode = None
    while pairs := [pair for d in directions if (pair := envelopes(signal, d @ signal))]:
        upper, lower = np.swapaxes(pairs, 0, 1)
        mean = (upper + lower).mean(axis=0) / 2
        amplitude = np.linalg.norm(upper - lower, axis=1).mean(axis=0) / 2
        size = np.linalg.norm(mean, axis=0)
        if np.mean(size > 0.075 * amplitude) <= 0.075 and not np.any(size > 0.75 * amplitude):
            return signal
        mode = signal = signal - mean
    return mode
