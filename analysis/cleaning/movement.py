"""Movement artifacts, removed from the slow modes of a second MEMD (Li et al. 2021)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from analysis.cleaning.stretches import (
    PUBLISHED_RATE,
    PUBLISHED_STRETCH,
    at_rate,
    checked_stretch,
    frequency,
    in_pieces,
)
from analysis.kernels.checks import checked_count, checked_number
from analysis.kernels.memd import memd
from foundation.signals import Floats

_SLOW = 6.0  # Hz
_SMOOTHING = 1.0  # s
_QUIET = 25


def remove_movement(
    volts: ArrayLike,
    sfreq: float,
    *,
    published: bool = False,
    modes: tuple[int, int] = (6, 9),
    limit: float = 2.0,
) -> Floats:
    """One unbroken stretch of EEG, (channels, times) in volts, without slow swings."""
    eeg = checked_stretch(volts, sfreq, "Movement removal")
    first = checked_count(modes[0], "modes", 1)
    last = checked_count(modes[1], "modes", first)
    limit = checked_number(limit, "limit")

    def find(part: Floats, rate: float) -> Floats:
        def in_piece(piece: Floats) -> Floats:
            if published:
                return memd(piece, max_modes=last)[:-1][first - 1 :].sum(axis=0)
            return _excess(memd(piece)[:-1], rate, limit)

        return in_pieces(in_piece, part, round(PUBLISHED_STRETCH * rate), round(2 * rate))

    return eeg - at_rate(find, eeg, sfreq, PUBLISHED_RATE)


def _excess(modes: Floats, sfreq: float, limit: float) -> Floats:
    found = np.zeros(modes.shape[1:])
    for mode in modes:
        if frequency(mode.ravel(), sfreq) < _SLOW:
            power = ndimage.uniform_filter1d(mode**2, round(_SMOOTHING * sfreq))
            allowed = limit**2 * np.percentile(power, _QUIET, axis=1, keepdims=True)
            kept = np.divide(allowed, power, out=np.ones_like(power), where=power > allowed.clip(0))
            found += mode * (1 - kept)
    return found
