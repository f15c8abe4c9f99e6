import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bci.emg.bands import Bands, activity
from bci.emg.stream import rms
from bci.emg.stretches import at_the_rails, measure
from bci.samples.filters import CausalFilter, band_pass
from tests.support.forearms import armband, filtered_noise

BAND = (20, 450)
RATES = st.sampled_from([500, 512, 1000, 1200, 2048])


def muscle(rate, volts=5e-6):
    return volts * filtered_noise((8, 2 * rate), (30, 200), rate)[:, rate:]


def measured(raw, rate):
    return measure(raw, 1.0, Bands(BAND, rate, (50,)))


@settings(max_examples=30)
@given(RATES, st.floats(16, 220), st.floats(-4.5, -3), st.floats(-0.1, 0.1))
@example(1000, 60.0, -3.0, 0.0)
def test_hum_of_any_frequency_is_found_and_adds_nothing(rate, hertz, exponent, offset):
    volts, clean = 10**exponent, muscle(rate)
    hum = np.sqrt(2) * volts * np.sin(2 * np.pi * hertz * np.arange(rate) / rate)
    with_hum = measured(clean + hum + offset, rate)
    assert with_hum.size.mean() == pytest.approx(measured(clean, rate).size.mean(), rel=0.1)
    assert with_hum.hum.pitch == pytest.approx(hertz, abs=0.2)
    assert with_hum.hum.volts == pytest.approx(volts, rel=0.1)
    assert not with_hum.clipped.any()


@settings(max_examples=30)
@given(RATES, st.lists(st.floats(0, 0.99), max_size=5), st.floats(-3.5, -2), st.booleans())
def test_spikes_and_jumps_add_nothing(rate, moments, exponent, jump):
    clean, spikes = muscle(rate), np.zeros(rate)
    spikes[(np.array(moments) * rate).astype(int)] = 10**exponent
    spoilt = measured(clean + (np.cumsum(spikes) if jump else spikes), rate)
    assert activity(spoilt.powers).mean() < 1.1 * activity(measured(clean, rate).powers).mean()


@pytest.mark.parametrize("limits", [(-100, 100), (-450, 450), (-np.inf, 150)])
def test_clipping_is_seen_and_made_up_for(limits):
    clean = muscle(1000, 200.0)
    clipped = measured(1e-6 * np.clip(clean, *limits), 1000)
    assert clipped.clipped.all() and not clipped.overloaded.any()
    assert clipped.size.mean() == pytest.approx(measured(1e-6 * clean, 1000).size.mean(), rel=0.15)


def test_a_coarse_converter_neither_clips_nor_spikes():
    clean = muscle(1000)
    coarse = np.round(clean / 8e-6) * 8e-6
    assert not any(at_the_rails(row).any() for row in coarse)
    assert measured(coarse, 1000).size.mean() == pytest.approx(5e-6, rel=0.15)


def test_a_real_fist_is_as_strong_as_through_the_published_rules_filter(public_data):
    for person in (1, 2, 3):
        take = 1e-6 * armband(public_data, person, 7)[1][[0, 3, 5, 8]]
        plain = rms(CausalFilter(band_pass(BAND, 1000, mains=(50,)))(take)[:, 2000:4000])
        sizes = [measured(take[:, at : at + 1000], 1000).size for at in (2000, 3000)]
        assert rms(np.transpose(sizes)).mean() == pytest.approx(plain.mean(), rel=0.07)
