"""Causal band-pass filters that run on each epoch by itself."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import linalg, signal

from bci.decoders.inputs import DecoderInputError, check_rate
from foundation.signals import Floats

MU_AND_BETA = (8.0, 32.0)  # Hz
_BELOW_MAINS = 47.0  # Hz
_LOWEST_OUTPUT_RATE = 100  # Hz
_LONGEST_BY_MATRIX = 512  # samples; the matrix costs the square of this, the recursion does not


@dataclass(frozen=True)
class Band:
    """A Butterworth band-pass from `low` to `high` Hz, thinned to between 100 and 200 Hz.

    A low order has gentle slopes that let mains through. `mains_guard` takes 50 dB off everything
    from 47 Hz up, which covers both kinds of mains and all their harmonics.
    """

    low: float
    high: float
    sfreq: float
    order: int = 4
    mains_guard: bool = False

    def __post_init__(self) -> None:
        check_rate(self.sfreq)
        if not (0 < self.low < self.high < self.sfreq / 2 and self.order in range(1, 9)):
            raise DecoderInputError(
                f"A band must lie between 0 and {self.sfreq / 2:g} Hz and have an order from 1 "
                f"to 8, found {self.low} to {self.high} Hz of order {self.order}."
            )

    @property
    def step(self) -> int:
        return max(1, int(self.sfreq // _LOWEST_OUTPUT_RATE))

    def __call__(self, epochs: Floats) -> Floats:
        """(epochs, channels, times) -> (epochs, channels, times / step), in the same unit."""
        # A band-pass passes no constant, so this equals starting from the steady state.
        moved = epochs - epochs[..., :1]
        n_times = epochs.shape[-1]
        if n_times > _LONGEST_BY_MATRIX:
            return np.ascontiguousarray(signal.sosfilt(_sections(self), moved)[..., :: self.step])
        filtered = moved.reshape(-1, n_times) @ _convolution(self, n_times)
        return filtered.reshape(*epochs.shape[:-1], -1)


@lru_cache(maxsize=64)
def _sections(band: Band) -> Floats:
    # Designed here, not in bci.samples.filters: stored models rely on exactly this response.
    design = {"fs": band.sfreq, "output": "sos"}
    sections = [signal.butter(band.order, (band.low, band.high), "bandpass", **design)]
    if band.mains_guard and band.sfreq > 2 * _BELOW_MAINS:
        sections.append(signal.cheby2(8, 50, _BELOW_MAINS, **design))
    return np.vstack(sections)


@lru_cache(maxsize=32)
def _convolution(band: Band, n_times: int) -> Floats:
    """(times, times / step). On one short window this is several times faster than sosfilt."""
    response = signal.sosfilt(_sections(band), signal.unit_impulse(n_times))
    return np.ascontiguousarray(np.triu(linalg.toeplitz(response))[:, :: band.step])
