"""How large the filtered EMG is, as it arrives."""

import math
from collections.abc import Sequence

import numpy as np

from bci.samples.filters import CausalFilter, band_pass
from bci.samples.history import History
from bci.samples.quality import fault_in
from foundation.channels import SIDES, Side, side_of_muscle
from foundation.events import Window
from foundation.montage import Group
from foundation.signals import Chunk, Floats

Strengths = dict[Side, float]  # volts
STEADY_BLOCK = 0.25  # seconds
_MEDIAN_TO_RMS = 1.4826  # for Gaussian noise
_METER_WINDOW = 0.4  # seconds


def rms(filtered: Floats) -> Floats:
    """Along the last axis, over the samples that are there."""
    present = np.isfinite(filtered).sum(axis=-1)
    return np.sqrt(np.nansum(filtered**2, axis=-1) / np.maximum(present, 1))


def steady_blocks(filtered: Floats, sfreq: float) -> Floats:
    """(channels, times) to (channels, blocks): the median size in each quarter of a second.

    It equals the RMS of a contraction, but sparse spikes hardly move it: a heartbeat, a knock on
    the cable, or one motor unit that keeps firing at rest.
    """
    sizes = np.abs(filtered[:, np.isfinite(filtered).all(axis=0)])
    count = max(1, round(sizes.shape[1] / (STEADY_BLOCK * sfreq)))
    length = sizes.shape[1] // count
    if not length:
        return np.zeros((len(filtered), 1))
    blocks = sizes[:, -count * length :].reshape(len(sizes), count, length)
    return _MEDIAN_TO_RMS * np.partition(blocks, length // 2)[..., length // 2]


def by_side(names: Sequence[str], values: Sequence[float] | Floats) -> Strengths:
    """A side's strength is the mean of its muscles' (Lin et al. 2023)."""
    pairs = list(zip(map(side_of_muscle, names), values, strict=True))
    sides = {side: [value for at, value in pairs if at == side] for side in SIDES}
    return {side: float(sum(found) / len(found)) for side, found in sides.items()}


class EmgStream:
    def __init__(self, group: Group, band: tuple[float, float], mains: Sequence[float]) -> None:
        self.names = group.names
        self.sfreq = group.sfreq
        self._group = group
        self._filter = CausalFilter(band_pass(band, group.sfreq, mains=mains))
        self._raw = History(len(self.names))
        self._filtered = History(len(self.names))
        self._newest = 0.0

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        if after_gap:
            self._filter.restart()
        times, volts = self._group.times(chunk), self._group.volts(chunk)
        self._raw.add(times, volts)
        self._filtered.add(times, self._filter(volts))
        self._newest = float(times[-1])

    def forget_before(self, moment: float) -> None:
        self._raw.forget_before(moment)
        self._filtered.forget_before(moment)

    @property
    def just_now(self) -> list[Window]:
        return [(self._newest - _METER_WINDOW, math.inf)]

    def filtered(self, windows: Sequence[Window]) -> Floats:
        return self._filtered.within_all(windows)

    def rms(self, windows: Sequence[Window]) -> Strengths:
        return by_side(self.names, rms(self.filtered(windows)))

    def steady(self, windows: Sequence[Window]) -> Strengths:
        return by_side(self.names, steady_blocks(self.filtered(windows), self.sfreq).mean(axis=1))

    def fault(self, windows: Sequence[Window]) -> str:
        seconds = sum(end - start for start, end in windows)
        return fault_in(self._raw.within_all(windows), self.names, self.sfreq, seconds)
