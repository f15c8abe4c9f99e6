"""CSP on the sum of the mu and beta modes and an SVM, as Tao et al. 2022 describe it."""

import numpy as np
from scipy import signal

from analysis.classifiers.classical.estimator import Measures, SvmOnFeatures
from analysis.classifiers.estimator import Arrays, with_options
from analysis.classifiers.modes import OnModes
from analysis.classifiers.options import Count, Edges
from bci.decoders.covariance import covariances
from foundation.signals import Floats, Rows


@with_options
class MemdCsp(OnModes, SvmOnFeatures):
    """Sums the modes whose median frequency lies in `band`, or else takes the nearest one."""

    band: Edges = (8.0, 30.0)
    n_filters: Count = 5

    def _learn(self, data: Floats, labels: Rows, groups: Rows) -> Arrays:
        modes = self._modes(data)
        hertz = np.array([median_frequency(mode, self.sfreq) for mode in modes.swapaxes(0, 1)])
        distance = np.where(hertz > 0, np.abs(hertz - hertz.clip(*self.band)), np.inf)
        chosen = np.flatnonzero(distance == distance.min())
        return super()._learn(modes[:, chosen].sum(axis=1), labels, groups) | {"modes": chosen}

    def _decide(self, data: Floats) -> Floats:
        chosen = self.arrays_["modes"]
        return super()._decide(self._modes(data, chosen.max() + 1)[:, chosen].sum(axis=1))

    def _measure(self, data: Floats) -> Measures:
        return Measures.of_covariances([covariances(data)])


def median_frequency(mode: Floats, sfreq: float) -> float:
    """(trials, channels, times) -> the frequency in Hz that halves a usual trial's power."""
    hertz, power = signal.periodogram(mode, sfreq, "hann")
    below = power.sum(axis=1).cumsum(axis=-1)
    return float(np.median(hertz[np.argmax(below >= below[:, -1:] / 2, axis=-1)]))
