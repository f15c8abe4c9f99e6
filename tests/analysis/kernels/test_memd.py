from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

import ideomotor
from analysis.kernels import running
from analysis.kernels.memd import MOST_MODES, hammersley_directions, memd, memd_batch
from foundation.errors import UserError
from tests.support.contaminated import epochs as real_epochs
from tests.support.plain_memd import fastest_mode

TIMES = np.arange(1024) / 256


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def tone(frequency):
    return np.sin(2 * np.pi * frequency * TIMES)


def mode_of(modes, channel, frequency):
    """The mode that holds most of a tone, and the tone's amplitude in it."""
    amplitudes = 2 * modes[:, channel] @ tone(frequency) / len(TIMES)
    return np.abs(amplitudes).argmax(), np.abs(amplitudes).max()


@pytest.mark.parametrize(
    ("n_channels", "n_times", "n_directions"),
    [(1, 300, 1), (2, 97, 5), (3, 64, 8), (14, 130, 6), (35, 33, 7), (4, 9, 20), (5, 700, 4)],
)
def test_every_mode_is_what_plain_sifting_with_scipy_gives(n_channels, n_times, n_directions):
    signal = noise(n_channels, n_times).cumsum(axis=1)
    rest = signal - signal.mean(axis=1, keepdims=True)
    directions = hammersley_directions(n_channels, n_directions)
    modes = memd(signal, n_directions)
    assert len(modes) > 1
    for mode in modes[:-1]:
        assert_allclose(mode, fastest_mode(rest, directions), atol=1e-8)
        rest = rest - mode
    assert fastest_mode(rest, directions) is None


def test_a_long_signal_has_no_seams_and_may_stand_still():
    signal = noise(3, 7001)
    signal[:, 3000:3301] = 0
    centred = signal - signal.mean(axis=1, keepdims=True)
    expected = fastest_mode(centred, hammersley_directions(3, 4))
    assert_allclose(memd(signal, 4, max_modes=1)[0], expected, atol=1e-8)


def test_the_leading_modes_of_real_eeg_are_pysdkits(public_data):
    from pysdkit import MEMD

    microvolts = 1e6 * real_epochs(public_data, "S001")[2, :, :256]
    expected = MEMD(n_dir=8)(microvolts).swapaxes(1, 2)
    assert_allclose(ideomotor.memd(microvolts, 8)[:6], expected[:6], atol=1e-7)


def test_a_lone_bad_sample_keeps_sifting_going():
    """Too few samples break the usual ratio, so the probes must not miss the highest."""
    signal = tone(20)[None] * (1 - 0.98 * np.exp(-(((TIMES - 2.1) / 0.05) ** 2)))
    signal += 0.2 * np.exp(-(((TIMES - 2.1) / 0.04) ** 2))
    centred = signal - signal.mean()
    assert np.abs(memd(signal)[0] - centred).max() > 0.05
    assert_allclose(memd(signal)[0], fastest_mode(centred, np.ones((1, 1))), atol=1e-8)


def test_a_flat_top_is_one_extremum_in_its_middle():
    steps = np.repeat(noise(1, 60), 3, axis=1)
    centred = steps - steps.mean()
    assert_allclose(memd(steps)[0], fastest_mode(centred, np.ones((1, 1))), atol=1e-8)


def test_a_shared_tone_lands_in_the_same_mode_of_every_channel():
    content = [(40, 12), (40, 3), (12, 3), (40, 12, 3)]
    modes = memd([sum(map(tone, frequencies)) for frequencies in content])
    places = []
    for frequency in (40, 12, 3):
        found = [mode_of(modes, c, frequency) for c in range(4) if frequency in content[c]]
        assert len({place for place, _ in found}) == 1
        assert min(amplitude for _, amplitude in found) > 0.85
        places.append(found[0][0])
    assert places == sorted(set(places))


def test_the_directions_see_the_difference_of_any_two_of_many_channels():
    def faintest(directions):
        return min(np.std(a - b) for i, a in enumerate(directions.T) for b in directions.T[:i])

    plain = hammersley_directions(64, 64, scramble=False)
    assert faintest(plain) < 0.002
    assert faintest(hammersley_directions(64, 64)) > 0.03


@given(
    arrays(
        float,
        st.tuples(st.integers(1, 5), st.integers(5, 60)),
        elements=st.integers(-3, 3) | st.floats(-1e6, 1e6),
    )
)
def test_the_modes_are_few_and_sum_to_any_input(signal):
    modes = memd(signal, 8)
    assert len(modes) < MOST_MODES / 2
    assert_allclose(modes.sum(axis=0), signal, rtol=0, atol=1e-9 * np.abs(signal).max())


@pytest.mark.parametrize(("unit", "offset"), [(1e-6, 0), (1e-200, 0), (1e200, 0), (1, 4200)])
def test_unit_and_offset_change_no_mode(unit, offset):
    signal = np.round(5 * noise(3, 256))  # whole numbers tie, as an amplifier's counts do
    assert_allclose(memd(unit * signal + offset)[:-1] / unit, memd(signal)[:-1], atol=1e-7)


def test_a_flat_or_monotonic_signal_is_all_residue():
    for signal in (np.full((2, 50), 0.1), np.arange(50.0)[None] ** 2):
        assert_array_equal(memd(signal), [signal])


def test_a_batch_holds_each_epochs_first_modes_then_zeros_then_the_rest():
    epochs = np.stack([noise(2, 200), np.ones((2, 200)), noise(2, 200, seed=1)])
    for n_modes in (2, 20):
        for epoch, found in zip(epochs, memd_batch(epochs, n_modes, 16), strict=True):
            *modes, rest = memd(epoch, 16, max_modes=n_modes)
            assert_array_equal(found[: len(modes)], memd(epoch, 16)[: len(modes)])
            assert not found[len(modes) : -1].any()
            assert_array_equal(found[-1], rest)
    assert memd_batch(epochs[:0], 3).shape == (0, 4, 2, 200)


def test_several_threads_can_each_run_a_batch(monkeypatch):
    monkeypatch.setattr(running, "thread_count", lambda: 3)
    batches = noise(4, 6, 3, 128)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda epochs: memd_batch(epochs, 2), batches))
    assert_array_equal(found, [[memd(x, max_modes=2) for x in epochs] for epochs in batches])


def test_lists_integers_and_strided_arrays_are_taken():
    counts = np.round(50 * noise(3, 80))
    for form in (counts.tolist(), counts.astype(np.int16), np.asfortranarray(counts, np.float32)):
        assert_array_equal(memd(form), memd(counts))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: memd([[0, 1, np.nan, 1, 0]]), "NaN"),
        (lambda: memd(noise(300, 3)), "at least 5 samples.*time along the last axis"),
        (lambda: memd(noise(30)), r"\(channels, times\), found \(30,\)"),
        (lambda: memd(noise(0, 30)), r"found \(0, 30\)"),
        (lambda: memd([[1, 2], [3]]), "rows of one length"),
        (lambda: memd(noise(2, 30) * 1j), "real numbers"),
        (lambda: memd(noise(2, 30), 0), "n_directions"),
        (lambda: memd(noise(2, 30), max_modes=1.5), "max_modes"),
        (lambda: memd_batch(noise(2, 30), 3), "epochs, channels, times"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(UserError, match=message) as error:
        call()
    assert isinstance(error.value, ValueError)
