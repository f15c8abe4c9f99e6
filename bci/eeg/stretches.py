"""The session's EEG as a row of stretches, and the pauses that each is held against.

The rhythms drift by more than an effort changes them, so nothing is ever judged on its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bci.eeg.spectra import HOP, WINDOW
from foundation.signals import Floats

Kind = Literal["pause", "watching", "effort"]

_BASELINE = 15.0  # seconds of pause that a stretch is held against
_FADING = 10.0  # seconds of pause after which one counts 1/e as much


@dataclass(frozen=True, eq=False)
class Stretch:
    kind: Kind
    time: float  # of its middle
    windows: Floats  # (windows, bands, n, n)
    bad: frozenset[int] = frozenset()  # electrodes to leave out
    guards: Floats | None = None  # (guards, n, n)
    shown: float | None = None  # of a scored trial: its deviations, as it was judged

    @property
    def seconds(self) -> float:
        """What its overlapping windows are worth."""
        return (len(self.windows) - 1) * HOP + WINDOW / 2


def baseline(earlier: Sequence[Stretch]) -> dict[int, float]:
    """The last pauses among these, by their place, with weights that sum to 1."""
    weights, seen = {}, 0.0
    for place in range(len(earlier) - 1, -1, -1):
        if seen >= _BASELINE:
            break
        if earlier[place].kind == "pause":
            seconds = earlier[place].seconds
            weights[place] = seconds * np.exp(-(seen + seconds / 2) / _FADING)
            seen += seconds
    total = sum(weights.values())
    return {place: float(weight / total) for place, weight in weights.items()}
