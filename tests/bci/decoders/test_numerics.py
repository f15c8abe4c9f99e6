"""Filters and matrix functions against scipy, scikit-learn and their own invariants."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from sklearn.covariance import oas

from bci.decoders.bands import Band
from bci.decoders.covariance import covariances, oracle_covariances, transport, typical

seeds = st.integers(0, 9999)


def mixed_noise(seed, *shape):
    random = np.random.default_rng(seed)
    return (np.eye(shape[-2]) + random.random((shape[-2],) * 2)) @ random.normal(0, 1e-5, shape)


@given(seeds, st.sampled_from([100, 160, 250, 1200]), st.integers(100, 700))
def test_a_band_is_scipys_causal_filter_from_a_steady_start(seed, sfreq, n_times):
    epochs = mixed_noise(seed, 2, 3, n_times) + 0.02
    sections = signal.butter(4, (8, 32), "bandpass", fs=sfreq, output="sos")
    steady = signal.sosfilt_zi(sections)[:, None, None] * epochs[..., :1]
    expected = signal.sosfilt(sections, epochs, zi=steady)[0][..., :: sfreq // 100]
    np.testing.assert_allclose(Band(8, 32, sfreq)(epochs), expected, atol=1e-12)


@pytest.mark.parametrize("sfreq", [128, 160, 500, 2000])
def test_the_mains_guard_stops_mains_and_passes_beta(sfreq):
    hertz = np.array([[20], [50], [60], [100], [120]])
    waves = np.sin(2 * np.pi * hertz * np.arange(3 * sfreq) / sfreq)[hertz[:, 0] < sfreq / 2]
    beta, *mains = Band(8, 32, sfreq, 2, mains_guard=True)(waves[None])[0, :, -100:].std(axis=1)
    assert beta == pytest.approx(np.sqrt(0.5), rel=0.05)
    assert max(mains) < beta * 10 ** (-50 / 20)


@given(seeds, st.integers(2, 20), st.integers(10, 200))
def test_shrinkage_is_scikit_learns(seed, size, n_times):
    signals = mixed_noise(seed, size, n_times)
    np.testing.assert_allclose(oracle_covariances(signals), oas(signals.T)[0], rtol=1e-8)


@given(seeds, st.integers(2, 20))
def test_transport_reaches_its_target_and_undoes_gains(seed, size):
    source, target = (covariances(mixed_noise(seed + n, size, 200)) for n in (0, 1))
    moved = transport(source, target)
    np.testing.assert_allclose(moved @ source @ moved.T, target, atol=1e-15)
    gains = np.diag(np.random.default_rng(seed).uniform(0.2, 5, size))
    undone = transport(gains @ target @ gains, target) @ gains
    np.testing.assert_allclose(undone, np.eye(size), atol=1e-4)


def test_neither_a_loud_nor_a_flat_epoch_moves_the_typical_covariance():
    matrices = covariances(mixed_noise(0, 40, 4, 300))
    clean = matrices.mean(axis=0)
    matrices[0, 1, 1] *= 1e6
    matrices[1] = 0
    np.testing.assert_allclose(typical(matrices, np.ones(40), 1e-6), clean, rtol=0.15)
