"""Causal filters that give the same output however the signal is cut into chunks."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from foundation.errors import UserError
from foundation.signals import Floats

_NOTCH_WIDTH = 4.0  # Hz; mains wanders, and so do amplifiers' clocks


def band_pass(
    band: tuple[float, float], sfreq: float, *, mains: Sequence[float] = (), order: int = 4
) -> Floats:
    """Butterworth sections, with a notch at each harmonic of the mains that would get through."""
    low, high = band[0], min(band[1], 0.45 * sfreq)
    if high <= low:
        raise UserError(
            f"A signal sampled at {sfreq:g} Hz holds nothing above {low:g} Hz, where the filter "
            "starts. Sample faster, or lower the band."
        )
    sections = signal.butter(order, (low, high), "bandpass", fs=sfreq, output="sos")
    return np.vstack([sections, *notches(mains, sfreq, below=2 * high)])


def notches(mains: Sequence[float], sfreq: float, *, below: float) -> list[Floats]:
    """One section for each harmonic."""
    highest = min(below, sfreq / 2 - _NOTCH_WIDTH)
    harmonics = sorted({float(h) for base in mains for h in np.arange(base, highest, base)})
    return [np.concatenate(signal.iirnotch(h, h / _NOTCH_WIDTH, sfreq)) for h in harmonics]


class CausalFilter:
    def __init__(self, sections: Floats) -> None:
        self._sections = sections
        self._steady = signal.sosfilt_zi(sections)[:, None, :]
        self._state: Floats | None = None
        self._last: Floats | None = None

    def restart(self) -> None:
        self._state = self._last = None

    def __call__(self, values: Floats) -> Floats:
        """(channels, times). A sample that is not finite comes out as NaN, and harms no other."""
        finite = np.isfinite(values)
        whole = finite.all()
        if not whole:
            values = self._hold(values, finite)
        if self._state is None:
            # As if the first value had always been there, so that an offset does not ring.
            self._state = self._steady * values[None, :, :1]
        self._last = values[:, -1:]
        result, self._state = signal.sosfilt(self._sections, values, zi=self._state)
        return result if whole else np.where(finite, result, np.nan)

    def _hold(self, values: Floats, finite: np.ndarray) -> Floats:
        before = np.zeros((len(values), 1)) if self._last is None else self._last
        latest = np.maximum.accumulate(finite * np.arange(1, values.shape[1] + 1), axis=1)
        return np.take_along_axis(np.hstack([before, values]), latest, axis=1)
