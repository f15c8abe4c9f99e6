"""The four networks of Li et al. 2021, section II-F. They read the filtered EEG itself."""

from torch import Tensor, nn

from analysis.classifiers.networks.estimator import Network
from analysis.classifiers.networks.layers import as_image, dense, pooled_length
from bci.decoders.estimator import Count, Edges, Share

_CNN_DENSE = (1024, 512, 100)
_LSTM_DENSE = (64, 64)
_LAST_FILTERS = 50  # of the 1-D CNN
_VGG_GRID = (4, 7)
_PUBLISHED = {"crop": None, "batch_size": 64, "validation_share": 0.1, "max_epochs": 1000}


class LiNetwork(Network):
    published = {**_PUBLISHED, "dropout": 0.75, "learning_rate": 1e-4}

    band: Edges = (0.5, 40.0)
    dropout: Share = 0.25


class Cnn1d(LiNetwork):
    def build(self, shape: tuple[int, ...], n_classes: int) -> nn.Module:
        n_channels, n_times = shape
        n_features = _LAST_FILTERS * pooled_length(n_times, kernel=3, pool=2, n_blocks=3)
        head = dense((n_features, *_CNN_DENSE), n_classes, self.dropout)
        return nn.Sequential(*_convolutions(n_channels), nn.Flatten(), *head)


class Cnn2d(LiNetwork):
    """After VGG. The paper flattens 4×7×128 features, so the last maps are averaged to 4×7."""

    def build(self, shape: tuple[int, ...], n_classes: int) -> nn.Module:
        layers, before = [as_image()], 1
        for block in ((32, 32, 64), (64, 128)):
            for after in block:
                layers += [nn.Conv2d(before, after, 3, padding=1), nn.ReLU()]
                before = after
            layers.append(nn.MaxPool2d(2, ceil_mode=True))
        head = dense((before * _VGG_GRID[0] * _VGG_GRID[1], *_CNN_DENSE), n_classes, self.dropout)
        return nn.Sequential(*layers, nn.AdaptiveAvgPool2d(_VGG_GRID), nn.Flatten(), *head)


class BiLstm(LiNetwork):
    """`hidden` counts the units of each direction."""

    published = _PUBLISHED  # the paper's dropout and learning rate are those of its CNN

    hidden: Count = 256

    def build(self, shape: tuple[int, ...], n_classes: int) -> nn.Module:
        head = dense((2 * self.hidden, *_LSTM_DENSE), n_classes, self.dropout)
        return nn.Sequential(AttentiveLstm(shape[0], self.hidden), *head)


class CnnLstm(LiNetwork):
    """The paper gives no sizes. Ours: the 1-D CNN's convolutions, then a smaller BiLSTM."""

    published = {**_PUBLISHED, "band": (1.0, 40.0)}

    hidden: Count = 64

    def build(self, shape: tuple[int, ...], n_classes: int) -> nn.Module:
        memory = AttentiveLstm(_LAST_FILTERS, self.hidden)
        head = dense((2 * self.hidden, *_LSTM_DENSE), n_classes, self.dropout)
        return nn.Sequential(*_convolutions(shape[0]), memory, *head)


class AttentiveLstm(nn.Module):
    """(crops, features, times) -> (crops, 2 × hidden): a BiLSTM's states, weighted over time."""

    def __init__(self, n_features: int, hidden: int, attention: int = 8) -> None:
        super().__init__()
        self.lstm = nn.LSTM(n_features, hidden, bidirectional=True)
        self.relevance = nn.Sequential(
            nn.Linear(2 * hidden, attention), nn.Tanh(), nn.Linear(attention, 1, bias=False)
        )

    def forward(self, crops: Tensor) -> Tensor:
        states, _ = self.lstm(crops.permute(2, 0, 1))
        return (self.relevance(states).softmax(dim=0) * states).sum(dim=0)


def _convolutions(n_channels: int) -> list[nn.Module]:
    """(crops, channels, times) -> (crops, 50, about times / 8)."""
    layers = [as_image(), nn.Conv2d(1, 30, (1, 3)), nn.ReLU()]
    for convolution in (
        nn.Sequential(nn.Conv2d(30, 25, (n_channels, 1)), nn.Flatten(2)),
        nn.Conv1d(25, 25, 3),
        nn.Conv1d(25, _LAST_FILTERS, 3),
    ):
        layers += [convolution, nn.ReLU(), nn.MaxPool1d(2)]
    return layers
