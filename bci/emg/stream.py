"""Muscle activity, as it arrives."""

import math
from collections.abc import Sequence

from bci.emg.amplitude import Strengths, by_side, rms, steady_blocks
from bci.filters import CausalFilter, band_pass
from bci.history import History
from bci.quality import fault_in
from foundation.events import Window
from foundation.montage import Group
from foundation.signals import Chunk, Floats

_METER_WINDOW = 0.4  # seconds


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
