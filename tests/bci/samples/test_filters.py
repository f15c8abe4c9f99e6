import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci.emg.stream import rms
from bci.samples.filters import CausalFilter, band_pass

EMG = band_pass((20, 450), 1200, mains=(50,))
TIMES = np.arange(3600) / 1200


@pytest.mark.parametrize(
    ("hertz", "low", "high"),
    [(75, 0.98, 1.01), (225, 0.98, 1.01), (50, 0, 0.001), (150, 0, 0.001), (49.9, 0, 0.06),
     (2, 0, 0.001)],
)  # fmt: skip
def test_gain_at_known_tones(hertz, low, high):
    filtered = CausalFilter(EMG)(np.sqrt(2) * np.sin(2 * np.pi * hertz * TIMES)[None])
    assert low <= rms(filtered[:, 1200:])[0] <= high


def test_an_electrode_offset_does_not_ring():
    assert np.abs(CausalFilter(EMG)(np.full((1, 600), 0.05))).max() < 1e-12


@given(
    st.lists(st.integers(1, 499), unique=True, max_size=8),
    st.lists(st.integers(0, 499), max_size=5),
)
def test_chunks_give_the_whole_and_a_nan_harms_only_itself(cuts, holes):
    values = np.random.default_rng(0).normal(size=(2, 500))
    values[0, holes] = np.nan
    chunked = CausalFilter(EMG)
    pieces = np.hstack([chunked(part) for part in np.split(values, sorted(cuts), axis=1)])
    np.testing.assert_array_equal(pieces, CausalFilter(EMG)(values))
    np.testing.assert_array_equal(np.isnan(pieces), np.isnan(values))
