import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.cleaning.atar import atar
from foundation.errors import UserError


def eeg_with_a_blink(n_times):
    volts = 9e-6 * np.random.default_rng(0).standard_normal((2, n_times))
    volts[1] *= 3
    return volts + 200e-6 * np.exp(-(((np.arange(n_times) - 300) / 15) ** 2))


@pytest.mark.parametrize("packets", [True, False])
@pytest.mark.parametrize(
    ("mode", "their_mode", "wavelet", "level", "beta", "sfreq"),
    [
        ("linear", "linAtten", "db4", 3, 0.1, 200),
        ("soft", "soft", "db3", 4, 0.3, 128),
        ("eliminate", "elim", "sym5", 2, 0.05, 250),
    ],
)
def test_it_agrees_with_spkit(mode, their_mode, wavelet, level, beta, sfreq, packets):
    volts = eeg_with_a_blink(5 * sfreq)
    with warnings.catch_warnings(action="ignore"):  # importing it also rewrites the filters
        from spkit.eeg import ATAR

        expected = ATAR(
            volts.T * 1e6, wv=wavelet, winsize=sfreq, beta=beta, k1=8, k2=35,
            OptMode=their_mode, wpd_maxlevel=level, WPD=packets,
        ).T  # fmt: skip
    found = atar(volts, sfreq, wavelet=wavelet, level=level, beta=beta, mode=mode, packets=packets)
    assert np.abs(found - volts).max() > 100e-6
    assert_allclose(found * 1e6, expected, atol=1e-8)


@pytest.mark.parametrize("packets", [True, False])
@pytest.mark.parametrize(("sfreq", "n_times"), [(200, 1), (200, 1099), (125, 700), (499.8, 1499)])
def test_small_eeg_passes_unchanged_up_to_its_last_sample(sfreq, n_times, packets):
    volts = 1e-6 * np.random.default_rng(0).standard_normal((3, n_times))
    assert_allclose(atar(volts, sfreq, packets=packets), volts, atol=1e-15)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"k1": 8, "k2": 35}, "are volts"),
        ({"k1": 50e-6}, "the lower first"),
        ({"mode": "lineer"}, "Did you mean 'linear'"),
        ({"wavelet": "daub4"}, "no wavelet"),
        ({"window": 0.1}, "too short for level 3"),
        ({"beta": -1}, "beta"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(UserError, match=message):
        atar(eeg_with_a_blink(400), 200, **settings)
