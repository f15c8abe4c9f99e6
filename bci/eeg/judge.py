"""All that is needed to judge the next seconds of EEG, given the stretches so far."""

from collections.abc import Collection, Sequence

import numpy as np

from bci.eeg.features import Recentring
from bci.eeg.learning import Discriminant
from bci.eeg.stretches import Stretch, baseline
from bci.eeg.yardstick import measure_nothing, noise_of

_WITHIN_FROM = 16  # stretches
_OVERLAP = 0.75  # a window's variance times this is that of one second's mean


class Judge:
    def __init__(
        self, stretches: Sequence[Stretch], space: Recentring, discriminant: Discriminant
    ) -> None:
        self._stretches, self._space = stretches, space
        self._pauses = baseline(stretches)
        # Weights that had learnt from the baseline would find any other EEG unlike it.
        self.weights = discriminant.weights(without=self._pauses)
        recent = [self._read(one, one.bad) for one in stretches[-_WITHIN_FROM:]]
        squares = sum(((values - values.mean()) ** 2).sum() for values in recent)
        within = _OVERLAP * squares / max(1, sum(len(values) - 1 for values in recent))
        self._yardstick = measure_nothing(stretches, discriminant.values, within)

    def deviations(self, stretch: Stretch) -> float:
        """How far it lies beyond doing nothing, in standard deviations."""
        bad = stretch.bad.union(*(self._stretches[place].bad for place in self._pauses))
        bad = bad if len(bad) < stretch.windows.shape[-1] / 2 else stretch.bad
        pauses = [self._read(self._stretches[place], bad).mean() for place in self._pauses]
        contrast = self._read(stretch, bad).mean() - np.dot(pauses, list(self._pauses.values()))
        noise = noise_of(stretch.seconds, self._pauses, self._stretches)
        return self._yardstick.deviations(float(contrast), noise)

    def _read(self, stretch: Stretch, bad: Collection[int]) -> np.ndarray:
        return self._space.read(self.weights, stretch.windows, list(bad))
