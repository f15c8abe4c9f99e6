import numpy as np
import pytest

from foundation.signals import Chunk
from tests.support.emg_troubles import TROUBLES
from tests.support.forearms import Forearms, armband, grips, real_muscle
from tests.support.real_onsets import CUE, RATE, real_onsets

BODIES = ((1, "right", 1000), (2, "left", 1200), (3, "left", 1024))


@pytest.mark.parametrize(("number", "trouble"), list(enumerate(TROUBLES)))
def test_only_the_muscle_earns_points_and_the_cause_is_named_once(public_data, number, trouble):
    person, side, rate = BODIES[number % len(BODIES)]
    arms = Forearms(real_muscle(public_data, person, (0, 3, 5, 8)), side, rate, shots=3)
    cause, spoil = TROUBLES[trouble]
    last = arms.times > arms.trials[-1]["onset"]
    played = arms.play(spoil(arms, arms.emg(0.8 * last, healthy=0.5)))
    *idle, trying = played.shots
    assert [shot["score"] for shot in idle] == [1, 1]
    assert np.mean([shot["moved"] for shot in idle]) < 0.15
    assert trying["score"] > 1 and trying["moved"] > 0.9
    assert any(found == cause for _, found in played.named)
    assert len(set(played.named)) == len(played.named)
    if cause != "raised tone":
        assert max(shot["affected_uv"] for shot in idle) < 6


def test_the_lead_at_fault_is_the_one_that_is_named():
    arms = Forearms(shots=1)
    played = arms.play(arms.emg(0.5) + 100 * arms.lead("FCR_L") * arms.hum(60), chunk=2)
    assert played.named == [("FCR_L", "hum at 60 Hz")]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda a, x: x + 15 * a.shots * a.noise(), "noise on FPL_R, FCR_R"),
        (lambda a, x: x + 300 * a.shots * a.sway(30), "cable movement on FPL_R, FCR_R"),
        (lambda a, x: np.clip(x + 2000 * a.shots * a.sway(), -1000, 1000), "clipping from"),
    ],
    ids=["noise", "fast sway", "sway at the rails"],
)
def test_with_no_lead_left_the_shot_is_void_and_the_limb_stays(spoil, reason):
    arms = Forearms(shots=1)
    played = arms.play(spoil(arms, arms.emg()))
    assert reason in played.shots[0]["reason"]
    assert played.moved < 0.15


def test_a_flat_healthy_arm_does_not_void_the_shot():
    arms = Forearms(shots=1)
    assert arms.play(arms.emg(0.5) * (arms.weak | ~arms.later), chunk=2).rewarded == 1


def test_the_pause_is_judged_against_the_rest_that_was_known_before_it():
    arms = Forearms(shots=3)
    tense = arms.times > arms.trials[-3]["ends"]
    played = arms.play(arms.emg() + 20 * arms.weak * tense * arms.muscle(8), chunk=2)
    assert played.column("idle_effort") == pytest.approx([0, 0.45, 0], abs=0.07)
    assert played.rewarded == 0


def test_an_early_start_and_a_slow_release_cost_nothing():
    arms = Forearms(shots=2)
    longer = np.roll(arms.shots, -700) | np.roll(arms.shots, 2500)
    played = arms.play(arms.emg() + 20 * arms.weak * arms.later * longer * arms.muscle(8), chunk=2)
    assert played.column("effort") == pytest.approx([0.45, 0.45], abs=0.07)


@pytest.mark.parametrize("person", [1, 2, 3])
def test_real_muscle_as_it_was_recorded_is_no_fault(public_data, person):
    arms = Forearms(shots=2)
    takes = [armband(public_data, person, gesture) for gesture in (0, 7, 8)]
    rest, fist, hand = ([take[[4, 6, 7, 9], 1500:] for take in own] for own in takes)
    played = arms.play(arms.recorded(rest, fist, hand), (60.0,), chunk=2)
    assert (played.named, played.rewarded) == ([], 1)


def test_a_real_20_percent_grip_is_rewarded_and_real_rest_is_not(public_data):
    arms = Forearms(shots=2)
    takes = [grips(public_data, 1, name) for name in ("20P_C1", "MVC_C6", "20P_C6", "50P_C1")]
    rest, fist, *shots = ([take[[2, 6, 2, 6]] for take in own] for own in takes)
    played = [arms.play(arms.recorded(rest, fist, shot), (60.0,)) for shot in shots]
    assert [one.rewarded for one in played] == [1, 0]
    assert played[0].moved > 0.9 and played[1].moved < 0.05


def test_real_onsets_move_the_limb_in_time(public_data):
    def delay(onset):
        engine, step = onset.engine_at_the_cue(), RATE // 50
        for first in range(round(CUE * RATE), len(onset.microvolts) - step, step):
            samples = np.arange(first, first + step)
            engine.feed(Chunk(0, onset.microvolts[samples], samples / RATE))
            if engine.reading().level.speed:
                return (first + step) / RATE - onset.at
        return np.inf

    delays = [delay(onset) for onset in real_onsets(public_data)]
    # Of the 150 ms, the two frames around a turn of the acquisition take 25.
    assert len(delays) > 30 and np.percentile(delays, 90) < 0.125


def test_looking_at_the_meter_changes_no_result():
    arms = Forearms(shots=2)
    microvolts = arms.emg(0.1) + 50 * arms.shots * arms.hum(70)
    assert arms.play(microvolts).shots == arms.play(microvolts, watched=True).shots
