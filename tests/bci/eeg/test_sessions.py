"""Whole sessions with the simulated patient."""

import numpy as np
import pytest

import ideomotor
from tests.support.drills import eeg_drill
from tests.support.scripted import stick_an_electrode
from tests.support.sessions import events_of, json_of, rows_of, scores_of

MOVED_WHEN_IDLE = 0.14  # at most


def kicks_of(session):
    return [row for row in rows_of(session / "trials.tsv") if row["condition"] == "kick"]


def mean_of(rows, column):
    return np.mean([float(row[column]) for row in rows])


def test_the_decoder_learns_is_stored_and_goes_on_the_next_day(script):
    first = script.run("football", *eeg_drill(10, more=0), ability="90%")
    assert {row["decoder"] for row in kicks_of(first)} == {"default"}
    assert np.mean(np.array(scores_of(first)) > 1) >= 0.6
    assert mean_of(kicks_of(first), "moved") > 2.5 * MOVED_WHEN_IDLE
    said = events_of(first, "decoder")[-1].data
    assert said["trials"] == 18
    assert {"Cz", "CPz", "FCz", "C1", "C2"} >= set(said["electrodes"][:1])
    assert ideomotor.rescore(first) == [event.data for event in events_of(first, "result")]

    second = script.run("football", *eeg_drill(2), ability="90%", seed=2)
    assert json_of(second / "session.json")["stored_decoder"]["session"] == first.name
    learnt = json_of(first / "learnt.json")
    setup = events_of(second, "setup")[0].data
    assert setup["pattern"] == learnt["pattern"]["model"]
    assert setup["thresholds"] == learnt["thresholds"] != {}
    assert "more-calibration" not in {row["block"] for row in rows_of(second / "trials.tsv")}


def test_one_whose_rhythms_only_answer_the_picture_and_the_vibration_earns_little(script):
    kicks = []
    for seed in (1, 2):
        changes = (*eeg_drill(30, more=0), "scoring.carry_over=no")
        kicks += kicks_of(script.run("football", *changes, ability=0, watching="40%", seed=seed))
    assert np.mean([row["score"] in ("2", "3") for row in kicks]) <= 0.2
    assert mean_of(kicks, "moved") < MOVED_WHEN_IDLE


def test_the_session_goes_on_without_a_dead_electrode_and_names_it(script):
    changes = eeg_drill(6, more=0)
    session = script.run("football", *changes, ability="90%", actions={100: stick_an_electrode})
    assert not events_of(session, "pause")
    assert [(e.data["name"], e.data["cause"]) for e in events_of(session, "channel")] == [
        ("FC3", "flat")
    ]
    assert len(scores_of(session)) == 6
    assert np.mean(np.array(scores_of(session)) > 1) >= 0.5


@pytest.mark.parametrize("decoder", ["erd", "tangent-space"])
def test_the_other_decoders_are_held_against_the_same_pauses(script, decoder):
    changes = (*eeg_drill(6), f"scoring.decoder={decoder}")
    session = script.run("football", *changes, ability="100%", eeg_spread="10%")
    assert {row["decoder"] for row in kicks_of(session)} == {decoder}
    assert np.mean(np.array(scores_of(session)) > 1) >= 0.5
    assert ideomotor.rescore(session) == [event.data for event in events_of(session, "result")]


def test_a_protocol_with_no_pauses_is_held_against_its_watching(script):
    bare = "phases={prepare: none, strike: none, result: none}"
    changes = [f"conditions.{name}.{bare}" for name in ("imagine", "watch", "kick")]
    changes += ["blocks.calibration={opening: none, break_after: none}", "feedback.vibration=no"]
    changes += ["blocks.kicks={opening: none, trials: {kick: 6}}"]
    assert np.mean(np.array(scores_of(script.run("football", *changes, ability="90%"))) > 1) >= 0.5


def test_with_both_signals_the_lower_one_counts(script):
    session = script.run("basketball", "blocks.shots.trials.shot=3", "scoring.signal=both")
    results = ideomotor.rescore(session)[-3:]
    assert [r["effort"] for r in results] == [
        min(r["emg_effort"], r["eeg_effort"]) for r in results
    ]
