import json
from dataclasses import asdict

import numpy as np
import pytest

from bci.emg.assessment import Assessment
from tests.support.engine import TABLE_II
from tests.support.forearms import Forearms

ARMS = Forearms(shots=1, affected="left")
IN_FISTS = ARMS.during("strength", "left")
FIRST = ARMS.lead("FPL_L")
HARMLESS = {
    "hum that the file does not name": 1000 * ARMS.hum(60, 5, drift=0.2),
    "a railway's hum": 300 * ARMS.hum(16.7, 3),
    "hum in the fists": 50 * ARMS.hum(120, 2) * IN_FISTS,
    "sway in the fists": 300 * ARMS.sway() * IN_FISTS,
    "noise in the fists": 80 * ARMS.noise() * IN_FISTS * FIRST,
    "a lead without values": np.where(FIRST, np.nan, 0),
    "tone after the rest": 12 * ARMS.muscle(8) * ARMS.weak * (ARMS.times > 20),
}


def assessed(microvolts):
    return ARMS.play(microvolts, chunk=2)


@pytest.mark.parametrize("trouble", HARMLESS)
def test_trouble_neither_hides_a_weak_fist_nor_makes_one(trouble):
    weak, none = (assessed(ARMS.emg(fist=fist) + HARMLESS[trouble]).assessment for fist in (20, 0))
    assert weak.is_voluntary("left") and not none.is_voluntary("left")
    assert weak.side_fist["left"] == pytest.approx(20e-6, rel=0.15)
    assert none.side_fist["left"] < 7e-6


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [(60 * ARMS.noise(), "noise"), (2000 * ARMS.sway(order=2), "cable movement")],
    ids=["noise", "sway"],
)
def test_a_fist_that_trouble_drowns_is_not_taken_for_paralysis(trouble, cause):
    played = assessed(ARMS.emg(fist=12) + ARMS.weak * trouble)
    assert played.assessment is None
    assert f"{cause} on FPL_L, FCR_L" in played.stopped


def test_leads_of_different_muscles_can_be_crossed_too():
    played = assessed(ARMS.emg(healthy=0.5)[[3, 1, 2, 0]])
    assert played.named == [(name, "signal from the other arm") for name in ("FPL_L", "FCR_R")]
    assert played.rewarded == 0
    assert played.assessment.side_fist["left"] == pytest.approx(40e-6, rel=0.1)


def test_the_only_working_muscle_on_the_wrong_arm_is_not_taken_for_paralysis():
    only_one = np.where(ARMS.lead("FCR_L"), ARMS.emg(fist=0), ARMS.emg())
    assert "other arm's electrodes" in assessed(only_one[[2, 1, 0, 3]]).stopped


def test_a_mirror_movement_is_no_voluntary_emg():
    mirror = 15 * ARMS.muscle(8) * ARMS.weak * ARMS.during("strength", "right")
    played = assessed(ARMS.emg(fist=7) + mirror)
    assert not played.assessment.is_voluntary("left")
    assert {cause for _, cause in played.named} == {"activity that follows the healthy arm"}


@pytest.mark.parametrize("patient", TABLE_II)
def test_table_ii_with_muscle_that_varies(patient):
    healthy_rest, affected_rest, healthy_fist, affected_fist = TABLE_II[patient]
    arms = Forearms(shots=2)
    second = arms.shots * (arms.times > arms.trials[-1]["onset"])
    weak = np.where(arms.during("strength", "right") + second, affected_fist, affected_rest)
    strong = np.where(arms.during("strength", "left") + arms.shots, healthy_fist, healthy_rest)
    played = arms.play(np.where(arms.weak, weak, strong) * arms.muscle(7), chunk=0.25)
    assert played.named == []
    assert played.assessment.is_voluntary("right") == (patient not in (3, 6))
    if patient not in (3, 6):
        assert played.column("score") == [1, 3]
        assert played.column("moved") == pytest.approx([0, 1], abs=0.05)


@pytest.mark.parametrize("leads", [True, False], ids=["with leads", "from an earlier release"])
def test_a_stored_assessment_serves_a_later_day(leads):
    if leads:
        stored = asdict(assessed(ARMS.emg()).assessment)
    else:
        stored = asdict(ARMS.play(ARMS.emg(), chunk=2, version=1).assessment)
        del stored["leads"]
    assessment = Assessment.from_json(json.loads(json.dumps(stored)))
    played = ARMS.play(ARMS.emg(1.0), chunk=2, assessment=assessment)
    assert played.column("effort") == pytest.approx([1], abs=0.1)


def test_emg_that_is_flat_even_in_the_healthy_fist_is_scored():
    def white(gesture, rate, count):
        return np.random.default_rng(gesture).standard_normal((4, count))

    arms = Forearms(muscle=white, shots=3)
    working, resting = (arms.play(arms.emg(effort)) for effort in (0.5, 0))
    assert (working.rewarded, resting.rewarded, working.named) == (1, 0, [])
