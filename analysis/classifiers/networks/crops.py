"""Windows cut from trials when they are needed, so that overlap costs no memory."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from foundation.signals import Rows

Singles = NDArray[np.float32]


@dataclass(frozen=True)
class Crops:
    signals: Singles  # (trials, ..., times)
    length: int  # samples
    trials: Rows  # (crops,); each crop's row in `signals`
    starts: Rows  # (crops,)

    @classmethod
    def regular(cls, signals: Singles, length: int, hop: float) -> "Crops":
        """Each trial from end to end, at most `hop` samples apart."""
        slack = signals.shape[-1] - length
        count = 1 + int(np.ceil(round(slack / max(hop, 1), 6)))
        starts = np.linspace(0, slack, count).round().astype(np.intp)
        trials = np.repeat(np.arange(len(signals)), count)
        return cls(signals, length, trials, np.tile(starts, len(signals)))

    @classmethod
    def drawn(
        cls, signals: Singles, length: int, count: int, random: np.random.Generator
    ) -> "Crops":
        """`count` from anywhere in each trial."""
        trials = np.repeat(np.arange(len(signals)), count)
        starts = random.integers(signals.shape[-1] - length + 1, size=len(trials))
        return cls(signals, length, trials, starts)

    def __len__(self) -> int:
        return len(self.trials)

    def cut(self, which: Rows) -> Singles:
        """(len(which), ..., length)."""
        places = zip(self.trials[which], self.starts[which], strict=True)
        return np.stack([self.signals[row, ..., at : at + self.length] for row, at in places])
