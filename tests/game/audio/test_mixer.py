import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.audio.mixer import Mixer, Sound

RATE = 1000


def render(mixer, blocks, start=0):
    output = np.full(sum(blocks), np.nan, np.float32)
    for first, size in zip(np.cumsum([0, *blocks]), blocks, strict=False):
        mixer.fill(output[first : first + size], (start + first) / RATE)
    return output


def steady(level, due, spoken=False):
    return Sound("x", np.full(500, level, np.float32), due, spoken)


@given(st.integers(0, 400), st.lists(st.integers(1, 300), max_size=20))
def test_a_sound_starts_on_its_sample_whatever_the_blocks(due, blocks):
    starts, ramp = [], np.linspace(0.1, 0.9, 300, dtype=np.float32)
    mixer = Mixer(RATE, lambda _, at: starts.append(at))
    mixer.play(Sound("ramp", ramp, due / RATE))
    output = render(mixer, [*blocks, 700])
    np.testing.assert_array_equal(output, np.pad(ramp, (due, len(output) - due - 300)))
    assert starts == [pytest.approx(due / RATE)]


def test_a_late_sound_is_played_whole_and_stamped_late():
    starts = []
    mixer = Mixer(RATE, lambda _, at: starts.append(at))
    mixer.play(steady(0.5, due=0))
    assert np.count_nonzero(render(mixer, [1000], start=200)) == 500
    assert starts == [0.2]


def test_a_new_cue_ends_the_last_one_and_leaves_effects():
    mixer = Mixer(RATE, lambda *_: None)
    for sound in (steady(0.1, 0), steady(0.2, 0, True), steady(0.4, 0.2, True)):
        mixer.play(sound)
    assert render(mixer, [64] * 10)[[199, 250]] == pytest.approx([0.3, 0.5])


def test_a_pause_fades_what_sounds_and_drops_what_waits():
    mixer = Mixer(RATE, lambda *_: None)
    mixer.play(steady(0.5, 0))
    mixer.play(steady(0.5, 0.3))
    render(mixer, [100])
    mixer.cancel()
    rest = render(mixer, [900], start=100)
    assert 0 < rest[10] < 0.5
    assert not rest[20:].any()
