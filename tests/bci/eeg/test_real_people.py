"""The short form of benchmarks/real_imagery.py. Nobody is in the model that scores them."""

import json
from functools import cache

import numpy as np
import pytest
from scipy import signal, stats

from analysis.starting_model import SFREQ, read_run, starting_model
from bci.eeg.pattern import BUILT_IN, Pattern
from foundation.channels import grid_place
from tests.support import imagery
from tests.support.replays import moved, replayed, rewarded

LIMIT = stats.norm.isf(0.15)


@pytest.mark.parametrize(("limb", "name", "minutes"), [("leg", "S007", 4), ("arm", "S055", 2)])
def test_imagery_earns_points_and_moves_the_limb_and_idling_does_not(
    public_data, limb, name, minutes
):
    person = public_data / "eegmmidb-motor" / name
    model = imagery.model_without(person)
    (tried, first, _), (idle, _, _), (loose, _, events) = (
        replayed(person, limb, case, model) for case in ("imagery", "idle", "loose")
    )
    assert first <= 60 * minutes
    assert rewarded(tried) >= 0.6
    assert rewarded(idle + loose) <= 0.2
    assert moved(tried) >= 2.5 * moved(idle)
    assert np.median([result["started"] or 9 for result in tried]) <= 1.5
    assert all(result["valid"] for result in loose)
    named = [event.data["name"] for event in events if event.kind == "channel"]
    assert named == ["Cz" if limb == "leg" else "C4"]


@pytest.mark.parametrize("limb", ["leg", "arm"])
def test_eight_electrodes_tell_imagery_from_rest_that_was_never_seen(public_data, limb):
    effort, rest = np.hstack(
        [
            imagery.session(person, limb, imagery.model_without(person), names=imagery.EIGHT[limb])
            for person in imagery.people(public_data)
        ]
    )
    assert np.mean(rest > LIMIT) <= 0.2
    assert np.mean(effort > LIMIT) >= 2.5 * np.mean(rest > LIMIT)


def noisy(size, where=("C4",), colour=0.0):
    def spoil(eeg, names):
        noise = np.random.default_rng(int(abs(1e9 * eeg[0, 0]))).normal(0, size, eeg.shape)
        return eeg + signal.lfilter([1], [1, -colour], noise) * np.isin(names, where)[:, None]

    return spoil


def flat(eeg, names):
    return eeg * (np.array(names) != "C4")[:, None]


def clenched(size):
    def spoil(eeg, names):
        sections = signal.butter(1, 20, "highpass", fs=SFREQ, output="sos")
        own, *sides = (
            signal.sosfilt(sections, np.random.default_rng(seed).normal(0, size, eeg.shape))
            for seed in int(abs(1e9 * eeg[0, 0])) + np.arange(3)
        )
        outwards = np.array([[grid_place(name)[0]] for name in names]) / 3
        temples = np.where(outwards < 0, sides[0][0], sides[1][0])
        return eeg + (0.3 + np.abs(outwards)) * (0.5 * own + temples)

    return spoil


@pytest.fixture(scope="module")
def blinking(public_data):
    """Three real blinks a trial: what the forehead's electrode explains at each of the others."""
    file = public_data / "eegmmidb-motor" / "S004" / "S004R10.edf"
    sections = signal.butter(2, (0.5, 12), "bandpass", fs=SFREQ, output="sos")

    @cache
    def blinks(names):
        eyes, *scalp = signal.sosfiltfilt(sections, read_run(file, ["Fp1", *names])[0])
        peaks = np.argsort(eyes[(found := signal.find_peaks(eyes, distance=SFREQ)[0][1:-1])])
        cuts = [slice(at - 50, at + 50) for at in found[peaks[-20:]]]
        blink = np.mean([np.array(scalp)[:, cut] for cut in cuts], axis=0)
        blink = 1.5 * (blink - blink[:, :1]) * signal.windows.tukey(100)
        return np.pad(np.tile(np.pad(blink, ((0, 0), (90, 0))), 3), ((0, 0), (40, 46)))

    return lambda eeg, names: eeg + blinks(names)


@pytest.mark.parametrize(
    "spoil",
    [
        noisy(3e-6),
        noisy(10e-6, ("CP3",), colour=0.8),
        noisy(200e-6, ("C3", "FC4")),
        flat,
        clenched(3e-6),
        clenched(10e-6),
        "blinking",
    ],
)
def test_a_fault_in_every_scored_trial_is_never_learnt_as_effort(public_data, request, spoil):
    spoil = request.getfixturevalue(spoil) if isinstance(spoil, str) else spoil
    spoilt, clean = np.hstack(
        [
            imagery.session(person, "arm", imagery.model_without(person), works=False, spoil=spoil)
            for person in imagery.people(public_data)[2:5]
        ]
    )
    assert np.mean(spoilt > LIMIT) <= max(0.2, np.mean(clean > LIMIT))
    assert np.nan_to_num(spoilt).mean() < max(0, clean.mean()) + 0.2  # in standard deviations


def test_one_bad_electrode_costs_little_of_a_real_effort(public_data):
    person = public_data / "eegmmidb-motor" / "S004"
    model = imagery.model_without(person)
    for spoil in (flat, noisy(50e-6)):
        assert np.mean(imagery.session(person, "arm", model, spoil=spoil)[0] > LIMIT) >= 0.6


def test_the_built_in_model_is_what_its_script_makes_and_shows_the_known_erd(public_data):
    stored = json.loads(BUILT_IN.read_text(encoding="utf-8"))
    folders = [public_data / "eegmmidb-motor" / name for name in stored["people"]]
    rebuilt = starting_model({folder.name: imagery.summary(folder) for folder in folders})
    for limb in ("left hand", "feet"):
        np.testing.assert_allclose(rebuilt[limb]["effort"], stored[limb]["effort"], atol=1e-4)
    hand = Pattern.from_json(stored["left hand"])
    mu_left = np.diag(hand.effort[1]) / np.diag(hand.rest[1])
    assert hand.names[mu_left.argmin()] in ("C4", "CP4")  # Pfurtscheller and Neuper 1997
    assert "Schalk" in stored["credit"]
