"""The parts of a model, features and read-outs, which cannot change and are stored as JSON."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, TypeVar

import numpy as np

from bci.decoders.bands import Band
from bci.decoders.covariance import TINY, of_eigenvalues, oracle_covariances
from foundation.signals import Floats

_SOFTENING = 0.3  # of the median power; the direction of a sample near zero is mostly noise
_LOG_POWER_LIMIT = 3.0  # no rhythm changes the whole head's power twentyfold; a fault does


@dataclass(frozen=True, eq=False)
class Frozen:
    """Holds read-only copies of its arrays, so that threads can share it."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                # One memory order, or a restored model would round differently.
                own = np.array(value, dtype=float, order="C")
                own.flags.writeable = False
                object.__setattr__(self, name, own)


Part = TypeVar("Part", bound=Frozen)


def part_to_json(part: Part, kinds: Mapping[str, type[Part]]) -> dict[str, Any]:
    stored: dict[str, Any] = {"kind": next(name for name in kinds if kinds[name] is type(part))}
    for name, value in vars(part).items():
        stored[name] = asdict(value) if isinstance(value, Band) else np.asarray(value).tolist()
    return stored


def part_from_json(stored: dict[str, Any], kinds: Mapping[str, type[Part]]) -> Part:
    """Raises KeyError, TypeError or ValueError if a field is missing or of the wrong sort."""
    kind = kinds[stored["kind"]]
    readers: dict[Any, Any] = {Band: _band, float: float, Floats: finite}
    return kind(**{field.name: readers[field.type](stored[field.name]) for field in fields(kind)})


def _band(stored: dict[str, Any]) -> Band:
    if not isinstance(stored["mains_guard"], bool):
        raise TypeError("mains_guard is neither true nor false")
    return Band(*(stored[field.name] for field in fields(Band)))


def finite(values: list) -> Floats:
    array = np.array(values, dtype=float)
    if not np.isfinite(array).all():
        raise ValueError("a number is not finite")
    return array


@dataclass(frozen=True, eq=False)
class Features(Frozen):
    """What a model measures in one band of a window."""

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


class Readout(Frozen):
    """How a model turns centred features into one number."""

    def __call__(self, features: Floats) -> Floats:
        """(epochs, features) -> (epochs,)."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Linear(Readout):
    weights: Floats  # (features,)
    bias: float

    def __call__(self, features: Floats) -> Floats:
        return features @ self.weights + self.bias


@dataclass(frozen=True, eq=False)
class RadialBasis(Readout):
    """A weighted sum of Gaussian bumps, as a support vector machine leaves it."""

    scales: Floats  # (features,); they hold the kernel's width
    vectors: Floats  # (bumps, features), already scaled
    weights: Floats  # (bumps,)
    bias: float

    def __call__(self, features: Floats) -> Floats:
        offsets = (features * self.scales)[:, None] - self.vectors
        return np.exp(-(offsets**2).sum(axis=-1)) @ self.weights + self.bias


READOUTS: dict[str, type[Readout]] = {"linear": Linear, "radial-basis": RadialBasis}
