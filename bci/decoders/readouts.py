"""How a model turns centred features into one number."""

from dataclasses import dataclass

import numpy as np

from bci.decoders.frozen import Frozen
from foundation.signals import Floats


class Readout(Frozen):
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
