"""EEGNet-8,2 (Lawhern et al. 2018) and the deep ConvNet (Schirrmeister et al. 2017)."""

from itertools import pairwise
from typing import Annotated

import torch
from pydantic import Field
from torch import Tensor, nn

from analysis.classifiers.networks.estimator import Network
from analysis.classifiers.networks.layers import (
    Dropout,
    TemporalSpatial,
    as_image,
    normed_and_pooled,
    pooled_length,
)
from bci.decoders.estimator import Positive

_TEMPORAL, _SPATIAL = 8, 16  # EEGNet's filters
_FILTERS = (25, 50, 100, 200)  # of the deep ConvNet
# Kernel and pooling: the paper's, which need 441 samples, then those of Lawhern et al. 2018.
_SIZES = ((10, 3), (5, 2))


class MaxNorm(nn.Module):
    """A layer whose filters are cut back to a length of `limit` before each use."""

    def __init__(self, layer: nn.Module, limit: float) -> None:
        super().__init__()
        self.layer = layer
        self.limit = limit

    def forward(self, values: Tensor) -> Tensor:
        with torch.no_grad():
            self.layer.weight.renorm_(2, 0, self.limit)
        return self.layer(values)


class EegNet(Network):
    def build(self, shape: tuple[int, ...], n_classes: int) -> nn.Module:
        n_channels, n_times = shape
        half_second = round(self.rate / 2)
        spatial = nn.Conv2d(_TEMPORAL, _SPATIAL, (n_channels, 1), groups=_TEMPORAL, bias=False)
        return nn.Sequential(
            as_image(),
            _keeping_length(half_second),
            nn.Conv2d(1, _TEMPORAL, (1, half_second), bias=False),
            nn.BatchNorm2d(_TEMPORAL, eps=1e-3),
            MaxNorm(spatial, 1.0),
            *self._pooling(4),
            _keeping_length(16),
            nn.Conv2d(_SPATIAL, _SPATIAL, (1, 16), groups=_SPATIAL, bias=False),
            nn.Conv2d(_SPATIAL, _SPATIAL, 1, bias=False),
            *self._pooling(8),
            nn.Flatten(),
            MaxNorm(nn.Linear(_SPATIAL * (n_times // 32), n_classes), 0.25),
        )

    def _pooling(self, pool: int) -> list[nn.Module]:
        normalise = nn.BatchNorm2d(_SPATIAL, eps=1e-3)
        return [normalise, nn.ELU(), nn.AvgPool2d((1, pool)), Dropout(self.dropout)]


def _keeping_length(kernel: int) -> nn.Module:
    return nn.ZeroPad2d((kernel // 2, (kernel - 1) // 2, 0, 0))


class DeepConvNet(Network):
    rate: Annotated[Positive, Field(ge=80)] = 250.0
    crop: Annotated[Positive, Field(ge=1)] | None = 2.0

    def build(self, shape: tuple[int, ...], n_classes: int) -> nn.Module:
        n_channels, n_times = shape
        kernel, pool = next(s for s in _SIZES if pooled_length(n_times, *s, len(_FILTERS)) > 0)
        layers = [
            TemporalSpatial(n_channels, _FILTERS[0], kernel, spatial_bias=False),
            *normed_and_pooled(_FILTERS[0], pool),
        ]
        for before, after in pairwise(_FILTERS):
            convolution = nn.Conv1d(before, after, kernel, bias=False)
            layers += [Dropout(self.dropout), convolution, *normed_and_pooled(after, pool)]
        n_features = _FILTERS[-1] * pooled_length(n_times, kernel, pool, len(_FILTERS))
        return nn.Sequential(*layers, nn.Flatten(), nn.Linear(n_features, n_classes))
