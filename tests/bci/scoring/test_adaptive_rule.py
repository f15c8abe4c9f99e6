import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci.emg.assessment import Assessor
from bci.samples.filters import CausalFilter, band_pass
from bci.scoring.difficulty import Staircase
from protocols.schema import Scoring
from tests.support.drills import emg_drill
from tests.support.engine import TABLE_II, Bench
from tests.support.sessions import events_of, rows_of, scores_of


@pytest.mark.parametrize("patient", [1, 2, 4, 5, 7, 8])
def test_table_ii_only_the_affected_side_earns_points(patient):
    healthy_rest, affected_rest, healthy_fist, affected_fist = TABLE_II[patient]
    bench = Bench().assess(*TABLE_II[patient])
    # Long enough for the thresholds to reach their lowest, and then their highest.
    for _ in range(4):
        assert bench.trial("effort", healthy_rest, affected_rest)["score"] == 1
        alone = bench.trial("effort", healthy_fist, affected_rest)
        assert (alone["score"], alone["compensation"]) == (1, pytest.approx(1, abs=0.01))
    assert {bench.trial("effort", healthy_rest, affected_fist)["score"] for _ in range(45)} == {3}


@pytest.mark.parametrize("patient", [3, 6])
def test_table_ii_no_voluntary_emg_is_seen_and_earns_nothing(patient):
    _, affected_rest, healthy_fist, _ = TABLE_II[patient]
    bench = Bench().assess(*TABLE_II[patient])
    assert "no voluntary EMG" in next(e.data["text"] for e in bench.events if e.kind == "advice")
    assert bench.trial("effort", healthy_fist, affected_rest)["score"] is None


@pytest.mark.parametrize("patient", [3, 6])
def test_table_ii_patients_without_emg_are_scored_from_eeg(script, patient):
    _, rest, healthy, affected = (f"{value} uV" for value in TABLE_II[patient])
    body = {"resting_emg": rest, "healthy_fist": healthy, "affected_fist": affected}
    shorter = ("blocks.shots.trials.shot=5", "conditions.rest.phases.rest.lasts=5 s")
    rows = rows_of(script.run("basketball", *shorter, **body) / "trials.tsv")
    shots = ["shot"] * 3 + ["watch"] + ["shot"] * 2
    assert [row["condition"] for row in rows[7:]] == ["watch"] * 4 + shots
    rows = [row for row in rows if row["condition"] == "shot"]
    assert {(row["signal"], row["decoder"]) for row in rows[-5:]} == {("eeg", "default")}
    assert sum(row["score"] != "1" for row in rows[-5:]) >= 3


def test_the_noise_of_a_loose_electrode_earns_no_points():
    result = Bench().assess(*TABLE_II[5]).trial("effort", 4, 300)
    assert (result["score"], result["repeat"]) == (None, True)


@pytest.mark.parametrize(("other_arm", "words"), [(60, "other arm's"), (3, "Even the healthy")])
def test_swapped_sides_are_not_taken_for_paralysis(other_arm, words):
    bench = Bench()
    bench.trial("rest", 3, 3)
    bench.trial("strength", 3, 120, "right")
    bench.trial("strength", other_arm, 3, "left")
    kinds = [event.kind for event in bench.events if event.kind not in ("result", "channel")]
    assert kinds == ["unscorable"]
    assert words in bench.events[-1].data["text"]


def test_a_tug_on_the_cable_does_not_set_the_scale():
    def tug(samples):
        samples[2400:3000, :2] += np.random.default_rng(0).normal(0, 3000, (600, 2))
        return samples

    bench = Bench()
    bench.trial("rest", 3, 3)
    bench.trial("strength", 120, 3, "right")
    bench.trial("strength", 3, 30, "left", spoil=tug)
    assert bench.trial("effort", 3, 30)["effort"] == pytest.approx(1, abs=0.05)
    assert bench.engine.rule.assessment.side_fist["left"] == pytest.approx(30e-6, rel=0.1)


@pytest.mark.parametrize("factor", [1e-6, 1e3])
def test_a_wrong_unit_is_pointed_out(factor):
    bench = Bench()
    bench.trial("rest", 3, 3, spoil=lambda samples: factor * samples)
    assert "unit is probably wrong" in bench.events[0].data["text"]


def test_a_20_percent_grip_is_told_from_rest(public_data):
    def load(name):
        files = sorted((public_data / "emg-intensity" / "S1").glob(f"S1_{name}_R*.csv"))
        found = [np.loadtxt(file, delimiter=",").T[[2, 6, 2, 6]] for file in files]
        return [CausalFilter(band_pass((20, 450), 1000, mains=(60,)))(x)[:, 500:] for x in found]

    def scale_with(fist):
        assessor = Assessor(["FPL_L", "FCR_L", "FPL_R", "FCR_R"], 1000, (20, 450))
        assessor.add_rest(np.hstack(load("20P_C1")))
        assessor.add_fist(fist, "both")
        return assessor.result().scales["left"]

    scale = scale_with(np.hstack(load("MVC_C6")))
    first = max(scale.floor, Scoring().first_thresholds[0])
    assert min(scale.effort(scale_with(grip).full) for grip in load("20P_C6")) > first
    assert max(scale.effort(scale_with(rest).full) for rest in load("50P_C1")) < first


@given(st.lists(st.integers(1, 3), max_size=80), st.floats(0, 0.79))
def test_thresholds_keep_their_bounds_and_stay_out_of_the_noise(scores, floor):
    staircase = Staircase(Scoring(), 0.05, 0.6)
    for score in scores:
        staircase.step(score, floor)
        two, three = staircase.thresholds(floor)
        assert max(floor, 0.05) <= two <= 0.85
        assert two < three < 1


@pytest.mark.parametrize(
    ("patient", "aim"),
    [
        ({"ability": "30%", "affected_fist": "15 uV"}, 0.7),
        ({"ability": "85%", "affected_fist": "90 uV"}, 0.7),
        ({"ability": "85%", "fatigue": "25%"}, 0.7),
        ({}, 0.5),
    ],
    ids=["weak", "strong", "tiring", "other aim"],
)
def test_simulated_patients_settle_at_the_aim(script, patient, aim):
    session = script.run("demo", *emg_drill(70), f"scoring.success_rate={aim}", **patient)
    assert np.mean(np.array(scores_of(session)[20:]) > 1) == pytest.approx(aim, abs=0.1)


def test_one_who_does_nothing_but_compensate_does_not_succeed(script):
    session = script.run("demo", *emg_drill(100), ability=0, compensation="80%")
    assert np.mean(np.array(scores_of(session)) > 1) < 0.05
    assert min(float(row["compensation"]) for row in rows_of(session / "trials.tsv")[3:]) > 0.5


def test_each_change_is_logged_and_the_next_session_starts_from_the_last(script):
    first = script.run("demo", *emg_drill(6))
    changes = [event.data for event in events_of(first, "thresholds")]
    used = [event.data["two_points_from"] for event in events_of(first, "result")[3:]]
    assert [change["two_points_from"] for change in changes[:-1]] == used
    assert changes[1]["reason"] == "harder after a success"
    (first / "learnt.json").unlink()  # as after a crash
    carried = events_of(script.run("demo", *emg_drill(1)), "thresholds")[0].data
    assert (carried["reason"], carried["two_points_from"]) == (
        "carried over",
        changes[-1]["two_points_from"],
    )


def test_a_tiring_patient_gets_a_break_and_a_steady_one_does_not(script):
    def breaks(**patient):
        session = script.run("demo", *emg_drill(25), **patient)
        return [event for event in events_of(session, "phase") if event.data["scene"] == "break"]

    assert breaks(fatigue="70%")[0].data["duration"] == 45
    assert not breaks()
