"""Muscle artifacts, removed by MEMD and canonical correlation (Li et al. 2021)."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from analysis.cleaning.stretches import (
    PUBLISHED_RATE,
    PUBLISHED_STRETCH,
    at_rate,
    checked_stretch,
    frequency,
    in_pieces,
    whitening,
)
from analysis.kernels.checks import checked_number
from analysis.kernels.memd import memd
from foundation.signals import Floats

PUBLISHED_AUTOCORRELATION = 0.3  # that of a 26 Hz rhythm, which is still beta
AUTOCORRELATION = 0.1  # that of a 30 Hz rhythm
_HIGHEST_RATE = 256.0  # Hz; faster, an amplifier's noise would pass for muscle in every source
_SLOWEST_MUSCLE = 8.0  # Hz
_MOST_FAST_MODES = 6
_WINDOW = 2.0  # s; few muscles are at work within one
_FEWEST_ROWS = 8
_SAMPLES_A_ROW = 10


def remove_muscle(
    volts: ArrayLike, sfreq: float, *, published: bool = False, autocorrelation: float | None = None
) -> Floats:
    """One unbroken stretch of EEG, (channels, times) in volts, without its muscle sources.

    A source is muscle if it correlates with itself 1/128 s later by less than `autocorrelation`.
    By default that is 0.1, and sources are sought every second in the sum of the modes above 8 Hz.
    `published` seeks them among all modes of 20 s, at 128 Hz and with 0.3, as Li et al. (2021) do.
    Above 128 Hz if published and 256 Hz if not, what is too fast for that rate goes as well.
    """
    eeg = checked_stretch(volts, sfreq, "Muscle removal")
    if autocorrelation is None:
        autocorrelation = PUBLISHED_AUTOCORRELATION if published else AUTOCORRELATION
    angle = math.acos(checked_number(autocorrelation, "autocorrelation", -1, 1))
    limit = angle * PUBLISHED_RATE / (2 * math.pi)
    find = _among_all_modes if published else _among_fast_modes
    rate = PUBLISHED_RATE if published else min(sfreq, _HIGHEST_RATE)
    cleaned = eeg - at_rate(lambda part, rate: find(part, rate, limit), eeg, sfreq, rate)
    if sfreq < 1.05 * rate:
        return cleaned
    return signal.sosfiltfilt(signal.butter(10, 0.4 * rate, fs=sfreq, output="sos"), cleaned)


def _among_all_modes(eeg: Floats, sfreq: float, limit: float) -> Floats:
    def find(piece: Floats) -> Floats:
        sources = _canonical_sources(np.vstack(list(memd(piece))))
        return _explained(piece, sources[frequency(sources, sfreq) > limit])

    return in_pieces(find, eeg, round(PUBLISHED_STRETCH * sfreq), round(sfreq))


def _among_fast_modes(eeg: Floats, sfreq: float, limit: float) -> Floats:
    # One muscle is one source only in the sum of its modes. Few channels cannot separate sources,
    # so there the fastest modes stay apart, as further channels.
    n_apart = min(math.ceil(_FEWEST_ROWS / len(eeg)) - 1, _MOST_FAST_MODES)

    def fast_modes(piece: Floats) -> Floats:
        groups = np.zeros((n_apart + 1, *piece.shape))
        for index, mode in enumerate(memd(piece, max_modes=_MOST_FAST_MODES)[:-1]):
            if frequency(mode.ravel(), sfreq) > _SLOWEST_MUSCLE:
                groups[min(index, n_apart)] += mode
        return groups

    def find(groups: Floats) -> Floats:
        sources = _uncorrelated_sources(np.vstack(list(groups)))
        return _explained(groups.sum(axis=0), sources[frequency(sources, sfreq) > limit])

    groups = in_pieces(fast_modes, eeg, round(PUBLISHED_STRETCH * sfreq), round(sfreq))
    window = max(round(_WINDOW * sfreq), _SAMPLES_A_ROW * len(eeg))
    return in_pieces(find, groups, window, window // 2)


def _white(rows: Floats) -> Floats:
    return whitening(rows) @ (rows - rows.mean(axis=1, keepdims=True))


def _canonical_sources(rows: Floats) -> Floats:
    """The canonical variates of (n, times) against its copy one sample earlier."""
    white = _white(rows)
    return np.linalg.svd(white[:, 1:] @ white[:, :-1].T)[0].T @ white


def _uncorrelated_sources(rows: Floats) -> Floats:
    """As `_canonical_sources`, with the same weights for the signal and its copy."""
    white = _white(rows)
    steps = np.diff(white)
    return np.linalg.eigh(steps @ steps.T)[1].T @ white


def _explained(eeg: Floats, sources: Floats) -> Floats:
    """The part of the EEG that comes from sources of unit covariance."""
    return eeg @ sources.T @ sources / eeg.shape[1]
