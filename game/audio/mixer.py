"""Placing sounds in the output at the sample at which they are due."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
_FADE = 0.02  # seconds; a sound that stops dead clicks


@dataclass
class Sound:
    name: str
    samples: Samples
    due: float  # on the session's clock
    spoken: bool = False  # one voice speaks at a time
    position: int | None = None  # the sample that the next block starts with


class Mixer:
    """`fill` runs in the sound card's thread; the other methods only queue."""

    def __init__(self, rate: int, on_start: Callable[[Sound, float], None]) -> None:
        self.rate = rate
        self._on_start = on_start
        self._orders: deque[Sound | float] = deque()
        self._sounds: list[Sound] = []

    def play(self, sound: Sound) -> None:
        self._orders.append(sound)

    def cancel(self, due_from: float = -np.inf) -> None:
        self._orders.append(due_from)

    def fill(self, block: Samples, reaches_dac: float) -> None:
        """Mix into the mono block whose first sample sounds at `reaches_dac`."""
        while self._orders:
            order = self._orders.popleft()
            if isinstance(order, Sound):
                self._sounds.append(order)
            else:
                self._sounds = [s for s in self._sounds if s.position is not None or s.due < order]
                self._fade([sound for sound in self._sounds if sound.due >= order], 0)
        block[:] = 0
        for sound in self._sounds:
            wait = max(0, round((sound.due - reaches_dac) * self.rate))
            if sound.position is None and wait < len(block):
                if sound.spoken:
                    self._fade([other for other in self._sounds if other.spoken], wait)
                sound.position = -wait
                self._on_start(sound, reaches_dac + wait / self.rate)
        for sound in self._sounds:
            if sound.position is not None:
                part = sound.samples[max(0, sound.position) : sound.position + len(block)]
                first = max(0, -sound.position)
                block[first : first + len(part)] += part
                sound.position += len(block)
        self._sounds = [
            s for s in self._sounds if s.position is None or s.position < len(s.samples)
        ]
        np.clip(block, -1, 1, out=block)

    def _fade(self, sounds: list[Sound], after: int) -> None:
        for sound in sounds:
            if sound.position is not None:
                start = max(0, sound.position + after)
                tail = sound.samples[start : start + round(_FADE * self.rate)]
                faded = tail * np.linspace(1, 0, len(tail), dtype=np.float32)
                sound.samples = np.concatenate([sound.samples[:start], faded])
