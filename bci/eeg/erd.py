"""Plain feedback that needs no training: the fall of mu and beta over the limb's own cortex."""

from collections.abc import Sequence

import numpy as np

from foundation.signals import Floats

_BANDS = ((8.0, 13.0), (14.0, 30.0))


class ErdModel:
    def __init__(self, names: Sequence[str], site: Sequence[str], sfreq: float) -> None:
        self._rows = [names.index(name) for name in site]
        # The average of a few electrodes would take the rhythm itself away.
        self._rereference = len(names) >= 3 * len(site)
        self._sfreq = sfreq

    def decision(self, windows: Floats) -> Floats:
        """(windows, channels, times) to (windows,): minus the log power, so more is more ERD."""
        local = windows[:, self._rows]
        if self._rereference:
            local = local - windows.mean(axis=1, keepdims=True)
        length = windows.shape[-1]
        power = np.abs(np.fft.rfft(local * np.hanning(length))) ** 2
        hertz = np.fft.rfftfreq(length, 1 / self._sfreq)
        bands = [
            power[..., (hertz >= low) & (hertz <= high)].mean(axis=(1, 2)) for low, high in _BANDS
        ]
        return -np.mean(np.log(np.maximum(bands, np.finfo(float).tiny)), axis=0)
