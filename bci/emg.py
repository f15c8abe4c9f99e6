"""Muscle activity, as it arrives."""

from collections.abc import Mapping, Sequence

import numpy as np

from bci.filters import CausalFilter, band_pass
from bci.history import History, Window
from bci.quality import fault_in
from foundation.channels import SIDES, Side, side_of_muscle
from foundation.montage import Group
from foundation.signals import Chunk, Floats

Strengths = dict[Side, float]  # volts


def rms(filtered: Floats) -> Floats:
    """Along the last axis, over the samples that are there."""
    present = np.isfinite(filtered).sum(axis=-1)
    return np.sqrt(np.nansum(filtered**2, axis=-1) / np.maximum(present, 1))


def side_strengths(by_muscle: Mapping[str, float]) -> Strengths:
    """A side's strength is the mean of its muscles' RMS (Lin et al. 2023)."""
    sides = {side: [v for n, v in by_muscle.items() if side_of_muscle(n) == side] for side in SIDES}
    return {side: sum(values) / len(values) for side, values in sides.items()}


class EmgStream:
    def __init__(self, group: Group, band: tuple[float, float], mains: Sequence[float]) -> None:
        self.group = group
        self.names = group.names
        self._filter = CausalFilter(band_pass(band, group.sfreq, mains=mains))
        self._raw = History(len(self.names))
        self._filtered = History(len(self.names))

    def add(self, chunk: Chunk, *, after_gap: bool) -> None:
        if after_gap:
            self._filter.restart()
        times, volts = self.group.times(chunk), self.group.volts(chunk)
        self._raw.add(times, volts)
        self._filtered.add(times, self._filter(volts))

    def forget_before(self, moment: float) -> None:
        self._raw.forget_before(moment)
        self._filtered.forget_before(moment)

    def filtered(self, windows: Sequence[Window]) -> Floats:
        return self._filtered.within_all(windows)

    def strengths(self, filtered: Floats) -> Strengths:
        return side_strengths(dict(zip(self.names, rms(filtered).tolist(), strict=True)))

    def fault(self, windows: Sequence[Window]) -> str:
        seconds = sum(end - start for start, end in windows)
        return fault_in(self._raw.within_all(windows), self.names, self.group.sfreq, seconds)
