"""Layers that several networks share, and their seeding.

Nothing here draws from torch's global generator, so fits in two threads repeat exactly too.
"""

from collections.abc import Callable
from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional

NORMS = (nn.BatchNorm1d, nn.BatchNorm2d)


class Dropout(nn.Module):
    generator: torch.Generator  # set by `initialise`

    def __init__(self, share: float) -> None:
        super().__init__()
        self.share = share

    def forward(self, values: Tensor) -> Tensor:
        if not (self.training and self.share):
            return values
        draws = torch.rand(values.shape, generator=self.generator, device=values.device)
        return values * ((draws >= self.share) / (1 - self.share))


class TemporalSpatial(nn.Module):
    """Temporal filters and then spatial ones: (crops, channels, times) -> (crops, filters, times).

    With nothing between them they make one convolution, which takes a fraction of the time.
    """

    def __init__(self, n_channels: int, n_filters: int, kernel: int, *, spatial_bias: bool) -> None:
        super().__init__()
        self.temporal = nn.Conv2d(1, n_filters, (1, kernel))
        self.spatial = nn.Conv2d(n_filters, n_filters, (n_channels, 1), bias=spatial_bias)

    def forward(self, crops: Tensor) -> Tensor:
        spatial = self.spatial.weight[..., 0]
        weight = torch.einsum("ofc,fk->ock", spatial, self.temporal.weight[:, 0, 0])
        bias = spatial.sum(dim=2) @ self.temporal.bias
        if self.spatial.bias is not None:
            bias = bias + self.spatial.bias
        return functional.conv1d(crops, weight, bias)


def as_image() -> nn.Module:
    """(crops, channels, times) -> (crops, 1, channels, times)."""
    return nn.Unflatten(1, (1, -1))


def normed_and_pooled(n_filters: int, pool: int) -> list[nn.Module]:
    return [nn.BatchNorm1d(n_filters), nn.ELU(), nn.MaxPool1d(pool)]


def pooled_length(n_times: int, kernel: int, pool: int, n_blocks: int) -> int:
    """The times left after that many unpadded convolutions, each followed by pooling."""
    for _ in range(n_blocks):
        n_times = (n_times - kernel + 1) // pool
    return n_times


def dense(sizes: tuple[int, ...], n_classes: int, dropout: float) -> list[nn.Module]:
    """From `sizes[0]` features through hidden layers of the other sizes to the classes' logits."""
    layers: list[nn.Module] = []
    for before, after in pairwise(sizes):
        layers += [nn.Linear(before, after), nn.ReLU(), Dropout(dropout)]
    return [*layers, nn.Linear(sizes[-1], n_classes)]


def best_device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def unfilled(build: Callable[[], nn.Module]) -> nn.Module:
    """The network with no values in its weights, which torch would draw from its global state."""
    with torch.device("meta"):
        network = build()
    # With filters as the fastest axis, 2-D convolutions take about a fifth less time on a CPU.
    return network.to(memory_format=torch.channels_last).to_empty(device=best_device())


def initialise(network: nn.Module, seed: int) -> None:
    """Uniform weights after Glorot and Bengio 2010, and biases of zero."""
    generator = torch.Generator(best_device()).manual_seed(int(seed))
    for layer in network.modules():
        if isinstance(layer, Dropout):
            layer.generator = generator
        elif isinstance(layer, NORMS):
            layer.reset_parameters()
        else:
            for values in layer.parameters(recurse=False):
                if values.ndim > 1:
                    nn.init.xavier_uniform_(values, generator=generator)
                else:
                    nn.init.zeros_(values)
