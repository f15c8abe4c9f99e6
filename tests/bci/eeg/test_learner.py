import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from bci.eeg.features import Recentring
from bci.eeg.learner import Learner
from bci.eeg.pattern import Pattern, starting_pattern
from bci.eeg.pauses import Pauses
from bci.eeg.screening import BLINKS, JAW, MISSING
from bci.eeg.spectra import GUARDS, RHYTHMS, SLOW, Spectra, band_covariances
from foundation.errors import UserError
from foundation.montage import match_channels
from foundation.signals import Channel, Chunk, Stream
from tests.support.events import phase_cue

NAMES = ("FC3", "FCz", "FC4", "C3", "Cz", "C4", "CP3", "CP4")
RATE = 128
MIXING = 0.6 ** np.abs(np.arange(8)[:, None] - np.arange(8))
MU = signal.butter(2, (9, 13), "bandpass", fs=RATE, output="sos")


class Head:
    """Noise, and a mu rhythm under one electrode."""

    def __init__(self, seed, start=None, under="C4"):
        self.random, self.clock, self.row = np.random.default_rng(seed), 0, NAMES.index(under)
        self.learner = Learner(NAMES, start or starting_pattern("left arm", ["C4"]))

    def eeg(self, mu=1.0):
        sources = self.random.standard_normal((8, 4 * RATE))
        sources[self.row] += 5 * mu * signal.sosfilt(MU, self.random.standard_normal(4 * RATE))
        return MIXING @ sources

    def put(self, kind, mu=1.0):
        self.clock += 5
        span = (self.clock, self.clock + 4)
        windows, scored = band_covariances(self.eeg(mu), RATE), kind == "effort"
        value = scored and self.learner.deviations(self.learner.screen(windows, span, kind)[0])
        self.learner.learn(windows, span, kind, scored=scored)
        return value

    def play(self, efforts, effort=1.0, watching=1.0):
        """Each effort's deviations."""
        values = []
        for trial in range(-4, efforts):
            for kind in ["watching"] * (trial < 0 or trial % 3 == 2) + ["effort"] * (trial >= 0):
                self.put("pause")
                values.append(self.put(kind, watching * (effort if kind == "effort" else 1)))
        return np.array([value for value in values if value is not False])


@pytest.mark.parametrize("rate", [128, 160, 250, 1200])
def test_band_powers_are_welchs(rate):
    eeg = MIXING @ np.random.default_rng(0).normal(0, 5, (8, 40 * rate)) + 4000
    hertz, density = signal.welch(eeg, rate, nperseg=rate)
    expected = [density[:, (hertz >= low) & (hertz < high)].sum(axis=1) for low, high in RHYTHMS]
    found = np.einsum("wbii->wbi", band_covariances(eeg, rate)).mean(axis=0)[:SLOW]
    np.testing.assert_allclose(found, expected, rtol=0.1)


@pytest.mark.parametrize("hertz", [0.3, 2, 3, 40, 50, 60])
def test_only_7_to_35_hz_counts(hertz):
    wave = np.sin(2 * np.pi * hertz * np.arange(1000) / 250)[None]
    assert band_covariances(wave, 250)[:, :SLOW].sum(axis=1).max() < 1e-4 * wave.var()


@given(st.integers(0, 7), st.floats(0, 1e3), st.integers(0, 99))
def test_an_electrode_that_is_left_out_plays_no_part(row, size, seed):
    head = Head(seed)
    clean = head.eeg()
    spoilt = clean.copy()
    spoilt[row] = size * head.random.standard_normal(clean.shape[1])
    space = Recentring(band_covariances(head.eeg(), RATE).mean(axis=0))
    first, second = (band_covariances(eeg, RATE) for eeg in (clean, spoilt))
    point, weights = space.mean(first, [row]), head.random.standard_normal((8, 65))
    np.testing.assert_allclose(space.mean(second, [row]), point, atol=1e-5)
    assert space.reader(weights, [row])(second).mean() == pytest.approx(
        (weights * point).sum(), 1e-3
    )


@pytest.mark.parametrize("watching", [1.0, 0.7, 0.4])
def test_doing_nothing_succeeds_at_about_the_stated_rate_however_much_watching_does(watching):
    values = np.concatenate([Head(seed).play(15, watching=watching) for seed in range(8)])
    assert 0.05 < np.mean(values > stats.norm.isf(0.15)) <= 0.2


def test_it_learns_a_rhythm_that_other_people_lack_names_its_place_and_knows_it_the_next_day():
    today = Head(1, under="FC3")
    values = today.play(24, effort=0.5)
    assert values[-8:].mean() > values[:2].mean() + 1
    assert today.learner.electrodes()[0] == "FC3"
    stored = Pattern.from_json(today.learner.pattern().to_json())
    known, unknown = (Head(2, start, under="FC3").play(3, effort=0.5) for start in (stored, None))
    assert known.mean() > unknown.mean() + 1


def test_a_long_session_keeps_a_bounded_memory_and_what_it_learnt():
    head = Head(3, under="FC3")
    head.play(12, effort=0.5)
    for _ in range(150):
        head.put("pause")
    assert len(head.learner.stretches) <= 150
    assert {stretch.kind for stretch in head.learner.stretches} == {"pause"}
    assert head.put("effort", 0.5) > 1.5


def test_the_right_hand_starts_from_the_mirror_image_of_the_left():
    left, right = (starting_pattern("arm", [site]) for site in ("C4", "C3"))
    np.testing.assert_allclose(
        left.change_on(["C3", "Cz", "C4"]), right.change_on(["C4", "Cz", "C3"])
    )


def test_real_blinks_and_a_real_clench_are_kept_out_and_real_alpha_is_not(public_data):
    path = public_data / "formats" / "openbci" / "OpenBCI_GUI-v6-blinks-jawClench-alpha.txt"
    eeg = np.loadtxt(path, delimiter=",", skiprows=5, usecols=range(1, 9)).T
    names = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]
    learner = Learner(names, starting_pattern("arm", ["C4"]))
    seconds = [
        band_covariances(eeg[:, at : at + 250], 250) for at in range(0, eeg.shape[1] - 250, 250)
    ]
    for quiet in sorted(seconds, key=lambda windows: np.einsum("wbii->", windows))[
        : len(seconds) // 2 : 2
    ]:
        learner.learn(quiet, (0, 1), "pause")
    faults = [learner.screen(windows, (0, 1), "effort")[1].fault for windows in seconds]
    assert {BLINKS, JAW} <= set(faults)
    assert faults.count("") > len(faults) / 2


def test_lost_samples_void_a_trial_and_an_electrode_without_numbers_is_left_out():
    head = Head(4)
    head.play(0)
    eeg = head.eeg()
    eeg[2] = np.nan
    stretch, found = head.learner.screen(band_covariances(eeg, RATE), (0, 4), "effort")
    assert (found.fault, found.bad) == ("", {2: "flat"})
    assert abs(head.learner.deviations(stretch)) < 3
    eeg[:, ::100] = np.nan
    assert head.learner.screen(band_covariances(eeg, RATE), (0, 4), "effort")[1].fault == MISSING


@given(st.lists(st.tuples(st.booleans(), st.floats(0.1, 30)), max_size=12))
def test_pauses_hold_only_rest_never_overlap_and_miss_no_long_rest(phases):
    pauses, now, found, resting = Pauses(), 0.0, [], []
    for rests, duration in [*phases, (False, 1.0)]:
        patient = "rests" if rests else "tries"
        pauses.note_phase(phase_cue(due=now, duration=duration, patient=patient))
        resting.append((now, now + duration, rests))
        now += duration
        found += pauses.complete(now)
    edges = np.ravel(found)
    assert (np.diff(edges) >= -1e-9).all()
    for start, end, rests in resting:
        covered = sum(max(0, min(end, last) - max(start, first)) for first, last in found)
        assert covered >= end - start - 2 if rests else covered < 1e-6


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "damaged JSON"),
        ('{"format": 9}', "format 9"),
        ('{"format": 1}', "lacks 'left hand'"),
        ('{"format": 1, "left hand": {"names": ["C3"], "rest": [1], "effort": [1]}}', "do not fit"),
    ],
)
def test_a_file_that_is_no_starting_model_is_refused_with_its_name(tmp_path, text, words):
    (file := tmp_path / "model.json").write_text(text)
    with pytest.raises(UserError, match=rf"(?s)model\.json.*{words}"):
        starting_pattern("leg", ["Cz"], file)


@pytest.mark.parametrize("rate", [125, 128, 250, 1200])
def test_band_power_is_that_of_scipys_periodogram(rate):
    eeg = 0.02 + np.random.default_rng(0).normal(0, 1e-5, (3, rate))
    _, power = signal.periodogram(eeg, rate, "hann")
    expected = [power[:, low:high].sum(axis=1) for low, high in RHYTHMS + GUARDS]
    np.testing.assert_allclose(np.einsum("bii->bi", band_covariances(eeg, rate)[0]), expected)


def test_readings_see_the_same_windows_as_a_trial_even_after_a_late_sample():
    stream = Stream("eeg", "EEG", RATE, (Channel("C3", "EEG", "uV"), Channel("C4", "EEG", "uV")))
    spectra = Spectra(match_channels([stream])["eeg"])
    samples = np.random.default_rng(0).normal(0, 10, (4 * RATE, 2))
    times = np.arange(4 * RATE) / RATE
    for part in np.split(np.arange(4 * RATE), [3 * RATE - 1]):
        spectra.add(Chunk(0, samples[part], times[part]), after_gap=False)
        readings = spectra.lately((0.5, 3.0))
    np.testing.assert_allclose(readings, spectra.within((0.5, 3.0)))
