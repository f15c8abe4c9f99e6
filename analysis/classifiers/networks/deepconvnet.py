"""The deep ConvNet of Schirrmeister et al. 2017."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field
from torch import nn

from analysis.classifiers.estimator import with_options
from analysis.classifiers.networks.estimator import Network
from analysis.classifiers.networks.layers import (
    Dropout,
    TemporalSpatial,
    normed_and_pooled,
    pooled_length,
)
from analysis.classifiers.options import Positive

_FILTERS = (25, 50, 100, 200)
# Kernel and pooling: the paper's, which need 441 samples, then those of Lawhern et al. 2018.
_SIZES = ((10, 3), (5, 2))


@with_options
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
