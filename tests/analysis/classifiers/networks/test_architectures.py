"""The layers, against published sizes and against their plain form."""

from functools import partial

import pytest
import torch
from torch import nn

from analysis.classifiers.networks import layers
from analysis.classifiers.networks.layers import Dropout, TemporalSpatial, initialise, unfilled
from ideomotor import make_decoder
from tests.analysis.classifiers.planted import NETWORKS


def built(name, shape, n_classes):
    return unfilled(partial(make_decoder(name, 128).build, shape, n_classes))


def size(network):
    return sum(values.numel() for values in network.parameters() if values.requires_grad)


def filters(network):
    kinds = (nn.Conv1d, nn.Conv2d, nn.Linear)
    return [tuple(layer.weight.shape) for layer in network.modules() if isinstance(layer, kinds)]


def test_one_branch_of_mecn_is_taos_table():
    network = built("mecn", (1, 30, 1000), 4)
    weighted = [layer for layer in network.modules() if hasattr(layer, "weight")]
    # The table counts a batch normalisation's running mean and variance too.
    counts = [size(layer) * (1 + isinstance(layer, nn.BatchNorm1d)) for layer in weighted]
    assert counts == [275, 18_775, 100, 12_550, 200, 50_100, 400, 3_277_824, 524_800, 2_052]
    assert size(network) == 3_886_726


def test_each_further_mode_has_a_branch_of_its_own():
    branch = 275 + 18_775 + 50 + 12_550 + 100 + 50_100 + 200
    assert size(built("mecn", (3, 30, 1000), 4)) == 3_886_726 + 2 * (branch + 3200 * 1024)


@pytest.mark.parametrize(
    ("name", "shape", "n_classes", "published"),
    [
        ("eegnet", (22, 512), 4, 2_484),  # braindecode's table of models
        ("deepconvnet", (22, 1000), 4, 282_879),
        ("eegnet", (64, 128), 2, 2_258),  # Lawhern et al. 2018, table 3, P300
        # Theirs has a bias before each batch normalisation, which takes it out again.
        ("deepconvnet", (64, 128), 2, 174_127 - (25 + 50 + 100 + 200)),
    ],
)
def test_the_baselines_have_their_published_size(name, shape, n_classes, published):
    assert size(built(name, shape, n_classes)) == published


def test_lis_networks_have_the_layers_of_the_paper():
    head = [(512, 1024), (100, 512), (2, 100)]
    assert filters(built("cnn-1d", (14, 512), 2)) == [
        (30, 1, 1, 3), (25, 30, 14, 1), (25, 25, 3), (50, 25, 3), (1024, 50 * 62), *head,
    ]  # fmt: skip
    vgg = filters(built("cnn-2d", (14, 512), 2))
    assert [(count, *kernel) for count, _, *kernel in vgg[:5]] == [
        (count, 3, 3) for count in (32, 32, 64, 64, 128)
    ]
    assert vgg[5:] == [(1024, 4 * 7 * 128), *head]
    assert filters(built("bilstm", (14, 512), 2)) == [
        (8, 2 * 256), (1, 8), (64, 2 * 256), (64, 64), (2, 64),
    ]  # fmt: skip


@pytest.mark.parametrize("spatial_bias", [False, True])
def test_the_joined_convolution_equals_its_two_parts(spatial_bias):
    with torch.random.fork_rng():
        torch.manual_seed(0)
        layer, crops = TemporalSpatial(5, 7, 10, spatial_bias=spatial_bias), torch.randn(3, 5, 40)
    expected = layer.spatial(layer.temporal(crops[:, None]))[:, :, 0]
    torch.testing.assert_close(layer(crops), expected)


def test_dropout_drops_its_share_and_keeps_the_mean_in_training_alone():
    layer, ones = Dropout(0.75), torch.ones(100_000, device=layers.best_device())
    initialise(layer, 0)
    assert (layer(ones) == 0).float().mean().item() == pytest.approx(0.75, abs=0.01)
    assert layer(ones).mean().item() == pytest.approx(1, abs=0.03)
    assert torch.equal(layer.eval()(ones), ones)


@pytest.mark.parametrize("name", NETWORKS)
def test_every_weight_is_initialised_and_learns(name):
    shape = (2, 3, 250) if name == "mecn" else (3, 128)
    network = built(name, shape, 2)
    for values in network.state_dict().values():
        values.fill_(torch.nan if values.is_floating_point() else -1)
    initialise(network, 0)
    assert all(values.isfinite().all() for values in network.state_dict().values())
    crops = torch.randn(4, *shape, generator=torch.Generator().manual_seed(0))
    network(crops.to(layers.best_device())).square().sum().backward()
    assert all(values.grad.any() for values in network.parameters() if values.ndim > 1)


@pytest.mark.parametrize(("present", "kind"), [(True, "cuda"), (False, "cpu")])
def test_a_gpu_is_chosen_if_torch_reports_one(monkeypatch, present, kind):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: present)
    assert layers.best_device().type == kind
