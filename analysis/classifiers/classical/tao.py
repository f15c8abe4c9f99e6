"""The two baselines of Tao et al. 2022, each CSP and an SVM."""

import numpy as np
from scipy import signal

from analysis.classifiers.classical.estimator import Measures, SvmOnFeatures
from analysis.classifiers.estimator import Arrays, OnModes
from analysis.classifiers.filtering import band_passed, without_mains
from bci.decoders.covariance import covariances
from bci.decoders.estimator import Count, Edges
from bci.decoders.inputs import DecoderInputError
from foundation.signals import Floats, Rows

PUBLISHED_BANDS = ((0.1, 10), *((low, low + 10) for low in range(10, 100, 10)))  # Hz


class Fbcsp(SvmOnFeatures):
    """Filter bank CSP over the whole spectrum."""

    bands: tuple[Edges, ...] = PUBLISHED_BANDS

    @property
    def usable_bands(self) -> list[Edges]:
        """Those whose middle lies below half the sampling rate."""
        return [band for band in self.bands if sum(band) < self.sfreq]

    def _measure(self, data: Floats) -> Measures:
        if not self.usable_bands:
            raise DecoderInputError(
                f"`bands` must hold a band below {self.sfreq / 2:g} Hz, found {self.bands}."
            )
        clean = without_mains(data, self.sfreq)
        return Measures.of_covariances(
            [covariances(band_passed(clean, self.sfreq, band)) for band in self.usable_bands]
        )


class MemdCsp(OnModes, SvmOnFeatures):
    """CSP on the sum of the modes whose median frequency lies in `band`, or else on the nearest."""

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
