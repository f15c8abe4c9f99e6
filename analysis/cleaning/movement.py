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
from analysis.kernels.checks import SignalError, checked_count, checked_number
from analysis.kernels.memd import memd
from foundation.signals import Floats

_SLOW, _FAST = 4.0, 30.0  # Hz; movement is sought below, and measured against what lies between
_SMOOTHING = 1.0  # s
_QUIET = 25  # the percentile of a mode's power that counts as free of movement
_SLOW_OVER_RHYTHMS = 0.5  # the most that a quiet slow mode holds, for movement without a pause


def remove_movement(
    volts: ArrayLike,
    sfreq: float,
    *,
    published: bool = False,
    modes: tuple[int, int] = (6, 9),
    limit: float = 2.0,
) -> Floats:
    """One unbroken stretch of EEG, (channels, times) in volts, without large slow swings.

    Modes below 4 Hz are turned down wherever they exceed `limit` times their quiet amplitude.
    `published` drops the first to the last of `modes` whole, counted from 1 at 128 Hz, as Li et al.
    (2021) do; that takes most of the delta band with it.
    """
    eeg = checked_stretch(volts, sfreq, "Movement removal")
    if np.shape(modes) != (2,):
        raise SignalError(f"`modes` must be a first and a last, such as (6, 9), found {modes!r}.")
    first = checked_count(modes[0], "modes", 1)
    last = checked_count(modes[1], "modes", first)
    limit = checked_number(limit, "limit")

    def find(part: Floats, rate: float) -> Floats:
        def in_piece(piece: Floats) -> Floats:
            if published:
                return memd(piece, max_modes=last)[first - 1 : -1].sum(axis=0)
            return _excess(memd(piece)[:-1], rate, limit)

        return in_pieces(in_piece, part, round(PUBLISHED_STRETCH * rate), round(2 * rate))

    return eeg - at_rate(find, eeg, sfreq, PUBLISHED_RATE)


def _excess(modes: Floats, sfreq: float, limit: float) -> Floats:
    """What to take from the sum of (modes, channels, times)."""
    hertz = np.array([frequency(mode.ravel(), sfreq) for mode in modes])
    power = ndimage.uniform_filter1d(modes**2, round(_SMOOTHING * sfreq)).clip(0)
    quiet = np.percentile(power, _QUIET, axis=-1, keepdims=True)
    rhythms = quiet[(hertz >= _SLOW) & (hertz < _FAST)].sum(axis=0)
    allowed = limit**2 * np.minimum(quiet, _SLOW_OVER_RHYTHMS * rhythms)
    kept = np.divide(allowed, power, out=np.ones_like(power), where=power > allowed)
    return (modes * (1 - kept))[hertz < _SLOW].sum(axis=0)
