"""All that is needed to judge the next seconds of EEG, given the stretches so far."""

import math
from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from bci.eeg.features import Recentring
from bci.eeg.learning import Discriminant
from bci.eeg.stretches import Stretch, baseline
from bci.eeg.yardstick import measure_nothing, noise_of
from foundation.signals import Floats

_WITHIN_FROM = 16  # stretches
_OVERLAP = 0.75  # a window's variance times this is that of one second's mean
_STEP = 3.0  # standard deviations, at which a step among the pauses is as likely as none
_LAST_SCORED = 24
_BELIEF = 3.0  # the yardstick's spread counts for this many scored trials


class Judge:
    def __init__(
        self, stretches: Sequence[Stretch], space: Recentring, discriminant: Discriminant
    ) -> None:
        self._stretches = stretches
        self._pauses = baseline(stretches)
        # Weights that had learnt from the baseline would find any other EEG unlike it.
        self.weights = discriminant.weights(without=self._pauses)
        self._reader = cache(partial(space.reader, self.weights))
        recent = [self._read(one, one.bad) for one in stretches[-_WITHIN_FROM:]]
        squares = sum(((values - values.mean()) ** 2).sum() for values in recent)
        within = _OVERLAP * squares / max(1, sum(len(values) - 1 for values in recent))
        self._yardstick = measure_nothing(stretches, discriminant.values, within)
        self._baselines: dict[frozenset[int], float] = {}
        # No effort makes a trial fall below doing nothing, so those that do are pure noise.
        shown = [one.shown for one in stretches if one.shown is not None][-_LAST_SCORED:]
        below = [min(value**2, 9.0) for value in shown if value < 0]
        self.caution = math.sqrt(max(1.0, (_BELIEF + sum(below)) / (_BELIEF + len(below))))

    def deviations(self, stretch: Stretch) -> float:
        """How far it lies beyond doing nothing, in standard deviations, before `caution`."""
        bad = stretch.bad.union(*(self._stretches[place].bad for place in self._pauses))
        bad = bad if len(bad) < stretch.windows.shape[-1] / 2 else stretch.bad
        if bad not in self._baselines:
            self._baselines[bad] = self._baseline(bad)
        contrast = float(self._read(stretch, bad).mean()) - self._baselines[bad]
        noise = noise_of(stretch.seconds, self._pauses, self._stretches)
        return self._yardstick.deviations(contrast, noise)

    def _baseline(self, bad: frozenset[int]) -> float:
        """The pauses' mean; but after a sudden step toward effort, only of those since."""
        pauses = [self._stretches[place] for place in self._pauses]  # the newest first
        values = np.array([self._read(pause, bad).mean() for pause in pauses])
        shares = np.array(list(self._pauses.values()))
        variances = self._yardstick.variance / np.array([pause.seconds for pause in pauses])
        means, odds = [shares @ values], [1.0]
        for cut in range(1, len(pauses)):
            since, before = shares[:cut] / shares[:cut].sum(), shares[cut:] / shares[cut:].sum()
            signed = np.concatenate([since, -before])
            if (step := signed @ values) > 0 and (variance := signed**2 @ variances):
                means.append(since @ values[:cut])
                odds.append(math.exp(min(50, (step**2 / variance - _STEP**2) / 2)))
        return float(np.average(means, weights=odds))

    def _read(self, stretch: Stretch, bad: frozenset[int]) -> Floats:
        return self._reader(bad)(stretch.windows)
