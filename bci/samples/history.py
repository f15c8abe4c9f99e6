"""Recent samples, looked up by their time."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from foundation.events import Window
from foundation.signals import Floats

_EDGE = 1e-7  # seconds; a sample that falls on an edge is not moved across it by rounding


class History:
    def __init__(self, rows: int) -> None:
        self._rows = rows
        self._blocks: deque[tuple[Floats, Floats]] = deque()

    def add(self, times: Floats, values: Floats) -> None:
        self._blocks.append((times, values))

    def forget_before(self, moment: float) -> None:
        while self._blocks and self._blocks[0][0][-1] < moment:
            self._blocks.popleft()

    def within(self, window: Window) -> Floats:
        """(rows, times)"""
        start, end = window[0] - _EDGE, window[1] - _EDGE
        blocks = []
        for times, values in reversed(self._blocks):
            if times[-1] < start:
                break
            blocks.append((times, values))
        if not blocks:
            return np.empty((self._rows, 0))
        times, values = (np.concatenate(part[::-1], axis=-1) for part in zip(*blocks, strict=True))
        inside = np.flatnonzero((times >= start) & (times < end))
        in_a_row = len(inside) and inside[-1] - inside[0] + 1 == len(inside)  # saves a slow copy
        return values[:, inside[0] : inside[-1] + 1] if in_a_row else values[:, inside]

    def within_all(self, windows: Sequence[Window]) -> Floats:
        return np.hstack([self.within(window) for window in windows])
