"""What a model measures in one band of a window."""

from dataclasses import dataclass

import numpy as np

from bci.decoders.bands import Band
from bci.decoders.covariance import TINY, of_eigenvalues, oracle_covariances
from bci.decoders.frozen import Frozen
from foundation.signals import Floats

_SOFTENING = 0.3  # of the median power; the direction of a sample near zero is mostly noise
_LOG_POWER_LIMIT = 3.0  # no rhythm changes the whole head's power twentyfold; a fault does


@dataclass(frozen=True, eq=False)
class Features(Frozen):
    band: Band
    filters: Floats  # (sources, channels)

    def __call__(self, epochs: Floats) -> Floats:
        """Unfiltered (epochs, channels, times) -> (epochs, features)."""
        return self.of_filtered(self.band(epochs))

    def of_filtered(self, signals: Floats) -> Floats:
        raise NotImplementedError


class LogVariance(Features):
    """The logarithm of each source's variance."""

    def of_filtered(self, signals: Floats) -> Floats:
        return np.log((self.filters @ signals).var(axis=-1) + TINY)


class TangentVector(Features):
    """The flattened logarithm of the whitened OAS covariance (Barachant et al. 2012)."""

    def of_filtered(self, signals: Floats) -> Floats:
        whitened = self.filters @ oracle_covariances(signals) @ self.filters.T
        return of_eigenvalues(np.log, whitened).reshape(len(signals), -1)


class SpatialSign(Features):
    """The flattened spatial sign covariance (Visuri et al. 2000), then the log median power.

    Each whitened sample is scaled to about unit length, so a burst counts for its duration and
    not for its size. The matrix has a trace of one, and stays so near the identity's multiple
    that it needs no matrix logarithm.
    """

    def of_filtered(self, signals: Floats) -> Floats:
        sources = self.filters @ signals
        n_epochs, n_sources, n_times = sources.shape
        power = np.einsum("est,est->et", sources, sources)
        median = np.partition(power, n_times // 2)[:, n_times // 2, None] + TINY
        softened = power + _SOFTENING * median
        total = (power / softened).sum(axis=1, keepdims=True) + TINY
        sources *= ((softened * total) ** -0.5)[:, None]
        pattern = (sources @ sources.swapaxes(1, 2)).reshape(n_epochs, -1)
        level = np.log(median / n_sources).clip(-_LOG_POWER_LIMIT, _LOG_POWER_LIMIT)
        return np.concatenate([pattern, level], axis=1)


FEATURES: dict[str, type[Features]] = {
    "log-variance": LogVariance,
    "tangent-vector": TangentVector,
    "spatial-sign": SpatialSign,
}
