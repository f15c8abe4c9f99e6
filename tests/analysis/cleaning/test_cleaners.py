from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

from analysis.cleaning.eyes import remove_eyes
from analysis.cleaning.movement import remove_movement
from analysis.cleaning.muscle import remove_muscle
from analysis.cleaning.stretches import in_pieces
from foundation.errors import UserError
from tests.support import contaminated
from tests.support.contaminated import EPOC, EYES_CLOSED, erd, error_left, in_band, recording, rms

FEW = ("AF3", "C3", "C4", "O1")


def without_eyes(volts, sfreq, names=EPOC, **options):
    return remove_eyes(volts, sfreq, names[: len(volts)], **options)


CLEANERS = [remove_muscle, remove_movement, without_eyes]
both_ways = pytest.mark.parametrize("published", [False, True])


def resting(data, names=EPOC, sfreq=128, seconds=16):
    return recording(data, "S003", EYES_CLOSED, names, sfreq)[0][:, : seconds * sfreq]


def noise(n_channels, n_times):
    white = np.random.default_rng(0).standard_normal((n_channels, n_times))
    return 5e-6 * signal.lfilter([1], [1, -0.9], white)


@pytest.mark.parametrize(
    ("clean", "add", "ours", "theirs"),
    [
        (remove_muscle, contaminated.muscle, 0.5, 0.65),
        (remove_movement, contaminated.sway, 0.4, 0.7),
        (remove_movement, partial(contaminated.sway, pauses=False), 0.65, 0.7),
        (without_eyes, contaminated.blinks, 0.45, 0.45),
    ],
)
def test_each_lowers_the_error_on_real_eeg(public_data, clean, add, ours, theirs):
    eeg = resting(public_data)
    artifact = add(public_data, eeg, EPOC, 128)
    assert error_left(clean(eeg + artifact, 128), eeg, artifact, 128) < ours
    assert error_left(clean(eeg + artifact, 128, published=True), eeg, artifact, 128) < theirs


@pytest.mark.parametrize(("names", "sfreq"), [(("AF3",), 128), (FEW, 100), (FEW, 1200)])
@pytest.mark.parametrize(
    ("clean", "add"),
    [
        (remove_muscle, contaminated.muscle),
        (remove_movement, contaminated.sway),
        (without_eyes, contaminated.blinks),
    ],
)
def test_few_channels_and_other_rates_are_cleaned_too(public_data, clean, add, names, sfreq):
    eeg = resting(public_data, names, sfreq, seconds=12)
    artifact = add(public_data, eeg, names, sfreq)
    options = {"names": names} if clean is without_eyes else {}
    assert error_left(clean(eeg + artifact, sfreq, **options), eeg, artifact, sfreq) < 0.75


def test_erd_survives_all_three(public_data):
    names = (*EPOC, "C3", "C4")
    volts, events = recording(public_data, "S007", 4, names)
    volts = volts[:, : 42 * 128]
    cleaned = remove_eyes(remove_movement(remove_muscle(volts, 128), 128), 128, names)
    for band in ((8, 13), (13, 30)):
        before, after = (erd(x[-2:], 128, events, band).mean() for x in (volts, cleaned))
        assert before < -20
        assert after == pytest.approx(before, abs=5)


@pytest.mark.parametrize(
    ("clean", "band"), [(remove_muscle, (13, 30)), (remove_movement, (0.5, 4))]
)
def test_the_default_keeps_a_band_that_the_published_setting_loses(public_data, clean, band):
    eeg = resting(public_data)
    ours, theirs = (rms(in_band(clean(eeg, 128, published=p), 128, band)) for p in (False, True))
    assert theirs < 0.9 * ours
    assert ours > 0.75 * rms(in_band(eeg, 128, band))


@both_ways
def test_the_eyes_are_corrected_only_around_a_blink(published):
    eeg = noise(4, 2560) / 2
    blink = np.outer([1, 0.2, 0.2, 0.05], 250e-6 * np.exp(-(((np.arange(2560) - 900) / 12) ** 2)))
    cleaned = remove_eyes(eeg + blink, 128, FEW, published=published)
    assert np.abs(cleaned - eeg).max() < 30e-6
    far = np.abs(np.arange(2560) - 900) > 128
    assert_array_equal(cleaned[:, far], (eeg + blink)[:, far])
    behind = eeg + blink[::-1]  # the same wave at the back of the head is no blink
    assert_array_equal(remove_eyes(behind, 128, FEW, published=published), behind)


@both_ways
@pytest.mark.parametrize("clean", CLEANERS)
def test_awkward_recordings_keep_their_shape_and_offset(clean, published):
    eeg = noise(5, 300)
    eeg[1], eeg[3] = 0, eeg[2]  # a dead electrode, and two bridged ones
    given = eeg.copy()
    cleaned = clean(given, 128, published=published)
    assert_array_equal(given, eeg)
    assert_allclose(cleaned[1], 0, atol=1e-12)
    assert_allclose(clean(eeg + 4200e-6, 128, published=published), cleaned + 4200e-6, atol=1e-9)
    assert_array_equal(clean(np.ones((2, 200)), 128, published=published), 1)
    shortest = clean(noise(14, 500), 499.83, published=published)
    assert shortest.shape == (14, 500)
    assert rms(shortest) < 1.1 * rms(noise(14, 500))


@pytest.mark.parametrize("n_times", [1, 120, 121, 181, 1000])
def test_pieces_join_without_a_seam(n_times):
    values = noise(2, n_times)
    assert_allclose(in_pieces(lambda piece: 2 * piece, values, 100, 20), 2 * values)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: remove_muscle(noise(2, 300), 64), "100 Hz or more"),
        (lambda: remove_muscle(noise(2, 100), 128), "at least 125 samples"),
        (lambda: remove_muscle(noise(2, 300), 128, autocorrelation=3), "between -1 and 1"),
        (lambda: remove_movement(noise(2, 300) * np.nan, 128), "NaN"),
        (lambda: remove_movement(noise(2, 300), 128, modes=(9, 6)), "9 or more"),
        (lambda: remove_movement(noise(2, 300), 128, modes=6), "a first and a last"),
        (lambda: remove_eyes(noise(2, 300), 128, FEW), "a name for each of 2"),
        (lambda: remove_eyes(noise(2, 300), 128, ("C3", "X1")), "Fp, AF or F electrode"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(UserError, match=message):
        call()
