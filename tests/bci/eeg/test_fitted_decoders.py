import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import ideomotor
from bci.eeg.fitted.calibration import scale_from_rest
from bci.eeg.fitted.fitting import chance_limit
from bci.eeg.fitted.stream import EegStream
from foundation.montage import match_channels
from foundation.signals import Channel, Chunk, Stream

NAMES = ["FC3", "FCz", "FC4", "C3", "Cz", "C4", "CP3", "CP4"]


def stream_of(rate, names=NAMES):
    source = Stream("eeg", "EEG", rate, tuple(Channel(name, "EEG", "uV") for name in names))
    return EegStream(match_channels([source])["eeg"], (60.0,))


def readings(microvolts, rate, names=NAMES):
    """(time, why the feedback is held) for each reading, with a chunk every 80 ms."""
    stream, found = stream_of(rate, names), {}
    times = np.arange(microvolts.shape[1]) / rate
    for part in np.array_split(np.arange(len(times)), round(times[-1] / 0.08)):
        stream.add(Chunk(0, microvolts.T[part], times[part]), after_gap=False)
        found[stream.newest] = stream.latest().fault
    return stream, found


@pytest.fixture(scope="module")
def calm(public_data):
    """Real EEG with closed eyes, so that it has no blinks of its own."""
    raw = ideomotor.read_recording(public_data / "eegmmidb" / "S004" / "S004R02.edf")
    return 1e6 * raw.get_data(NAMES, tmax=30)


def blink(eeg):
    eeg[:, 3200:3248] += np.outer([200] * 3 + [130] * 3 + [90] * 2, np.hanning(48))


def clench(eeg):
    sections = signal.butter(2, 20, "highpass", fs=160, output="sos")
    eeg[:, 3200:3520] += signal.sosfilt(sections, np.random.default_rng(0).normal(0, 60, (8, 320)))


def pop(eeg):
    eeg[4, 3200:3520] += 900 * np.exp(-np.arange(320) / 30)


def go_flat(eeg):
    eeg[4, 3200:3520] = eeg[4, 3199]


def lose(eeg):
    eeg[4, 3200:3520] = np.nan


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (blink, "blink"),
        (clench, "jaw"),
        (pop, "loose"),
        (go_flat, "flat electrode at Cz"),
        (lose, "missing"),
    ],
)
def test_an_artifact_holds_the_feedback_and_stays_out_of_the_score(calm, spoil, words):
    eeg = calm.copy()
    spoil(eeg)
    stream, found = readings(eeg, 160)
    assert any(words in held for time, held in found.items() if 20 < time < 20.4)
    elsewhere = [held for time, held in found.items() if 5 < time < 20 or time > 25]
    assert elsewhere.count("") > 0.9 * len(elsewhere)
    assert stream.windows((19.5, 21.1)).fault
    kept, calm_ones = stream.windows((17, 26)).clean, stream.windows((7, 16)).clean
    assert np.ptp(kept, axis=2).max() < 1.3 * np.ptp(calm_ones, axis=2).max()
    assert np.ptp(kept, axis=2).min() > 0.7 * np.ptp(calm_ones, axis=2).min()


def test_a_real_jaw_clench_and_real_blinks_are_caught_and_real_alpha_is_not(public_data):
    path = public_data / "formats" / "openbci" / "OpenBCI_GUI-v6-blinks-jawClench-alpha.txt"
    eeg = np.loadtxt(path, delimiter=",", skiprows=5, usecols=range(1, 9)).T
    held = list(readings(eeg, 250, ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"])[1].values())
    assert {"blinks", "jaw or neck tension"} <= set(held)
    assert held.count("") > len(held) / 3


@pytest.mark.parametrize("subject", ["S003", "S004"])
def test_real_blinks_are_found_without_a_frontal_electrode_and_void_few_trials(
    public_data, subject
):
    raw = ideomotor.read_recording(public_data / "eegmmidb" / subject / f"{subject}R10.edf").crop(
        0, 100
    )
    eyes = raw.copy().pick("Fpz").filter(1, 8, verbose="error").get_data()[0]
    blinks = signal.find_peaks(eyes, height=150e-6, distance=50)[0] / 160
    stream, found = readings(1e6 * raw.get_data(NAMES), 160)
    held = np.array([time for time, why in found.items() if why])
    assert np.mean([np.abs(held - time).min() < 0.2 for time in blinks[blinks > 3]]) > 0.85
    assert np.mean([bool(stream.windows((t, t + 4.5)).fault) for t in range(5, 95, 3)]) < 0.2


@pytest.mark.parametrize("rate", [128, 160, 250, 500, 1200])
def test_there_are_ten_readings_a_second_at_any_rate(rate):
    assert len(readings(np.random.default_rng(0).normal(0, 10, (8, 10 * rate)), rate)[1]) >= 100


@given(st.lists(st.integers(1, 3599), unique=True, max_size=30))
def test_a_training_window_is_the_live_one_however_the_samples_came(cuts):
    eeg, times = np.random.default_rng(0).normal(0, 5, (3600, 8)), np.arange(3600) / 1200
    live, whole = stream_of(1200), stream_of(1200)
    whole.add(Chunk(0, eeg, times), after_gap=False)
    for part in np.split(np.arange(3600), sorted(cuts)):
        live.add(Chunk(0, eeg[part], times[part]), after_gap=False)
    live.catch_up()
    np.testing.assert_array_equal(live.latest().clean[0], whole.windows((0, 3)).clean[0])


@pytest.mark.parametrize("count", [10, 16, 40, 45, 160])
def test_the_chance_limit_is_the_binomial_tests(count):
    def p_value(right):
        return stats.binomtest(right, count, alternative="greater").pvalue

    least = round(chance_limit(count) * count)
    assert p_value(least) <= 0.05 < p_value(least - 1)


@pytest.mark.parametrize("count", [3, 8, 12, 20, 40])
def test_rest_passes_the_noise_level_no_more_often_than_stated(count):
    draws = np.random.default_rng(count).normal(5, 2, (6000, count + 1))
    passed = [row[-1] > scale_from_rest(row[:-1], 0.1).noise for row in draws]
    assert 0.04 < np.mean(passed) < 0.1
