import numpy as np
import pytest

from bci.live.electrodes import judge_electrodes
from foundation.montage import match_channels
from foundation.signals import Channel, Chunk, Stream
from records.readers.load import load_recording

TIMES = np.arange(2000) / 500
NOISE = 10 * np.random.default_rng(0).standard_normal(len(TIMES))


def judged(*columns, pairs=None):
    channels = tuple(Channel(name, unit="uV") for name in ("C3", "E2")[: len(columns)])
    ((modality, group),) = match_channels([Stream("", "", 500, channels)], pairs=pairs).items()
    chunk = Chunk(0, np.array(columns, np.float32).T, TIMES)
    return judge_electrodes(modality, group, chunk, (50, 60))[0]


@pytest.mark.parametrize(
    ("samples", "grade", "words"),
    [
        (NOISE + 40_000 + 500 * TIMES, "good", "C3: good"),
        (NOISE + 400 * np.exp(-(((TIMES - 2) / 0.1) ** 2)), "good", "C3: good"),
        (0 * NOISE, "bad", "C3: flat, check the gel"),
        (0 * NOISE + 187_500, "bad", "limit"),
        (np.nan * NOISE, "bad", "no values"),
        (np.arange(2000) % 256, "bad", "counter"),
        (NOISE + 200 * np.sin(2 * np.pi * 60 * TIMES), "fair", "mains hum"),
        (NOISE + 5000 * np.sin(2 * np.pi * 50 * TIMES), "bad", "mains hum"),
        (100 * NOISE, "bad", "noisy"),
        (1e-6 * NOISE, "bad", "unit"),
        (1e6 * NOISE, "bad", "unit"),
    ],
)
def test_each_kind_of_trouble_has_its_words(samples, grade, words):
    quality = judged(samples)
    assert quality.grade == grade and words in quality.words


def test_the_level_is_the_rms_within_the_band():
    level = judged(20 * np.sqrt(2) * np.sin(2 * np.pi * 10 * TIMES)).level
    assert level == pytest.approx(20e-6, rel=0.1)


def test_a_pair_does_not_hide_a_dead_wire():
    assert judged(NOISE, 0 * NOISE, pairs={"FCR_L": ("C3", "E2")}).dead


def test_real_eeg_passes(public_data):
    recording = load_recording(public_data / "eegmmidb/S001/S001R01.edf")
    group, track = match_channels(recording.streams)["eeg"], recording.tracks[0]
    chunk = Chunk(0, track.samples[1600:2240], track.times[1600:2240])
    qualities = judge_electrodes("eeg", group, chunk, (60,))
    assert {quality.grade for quality in qualities if quality.name[0] in "CPO"} == {"good"}
    assert "bad" not in {quality.grade for quality in qualities}
