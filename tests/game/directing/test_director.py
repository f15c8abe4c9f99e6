import pytest

import ideomotor
from devices.rig import replay_rig
from game.controls import Command
from tests.support.scripted import loosen_an_arm, mute, unmute
from tests.support.sessions import events_of, json_of, rows_of, scores_of

# The demo's shots start at 19, 33 and 47 s. Each is decided 10 s later.


def attempts(session):
    rows = rows_of(session / "trials.tsv")[3:]
    return [(int(row["trial"]), float(row["onset"]), row["valid"]) for row in rows]


def test_the_patient_sees_the_meter_and_then_the_stored_score(script):
    session = script.run()
    shots = [view for view in script.views if view.scene == "basketball"]
    assert [view.movement for view in shots[:6]] == [
        "ready",
        "reach",
        "bend",
        "raise",
        "throw",
        "result",
    ]
    assert shots[0].meter.level < shots[0].meter.marks[0] < shots[2].meter.level
    results = [view for view in shots if view.movement == "result"]
    assert [view.score for view in results] == scores_of(session)
    assert results[-1].tally.points == sum(scores_of(session))
    assert [view.side for view in script.views if view.movement == "close"] == ["right", "left"]
    assert {view.badge for view in script.views} == {"Simulated"}


def test_a_hidden_score_is_stored_and_never_shown(script):
    session = script.run("demo", "feedback.score=no", "feedback.meter=no")
    assert len(scores_of(session)) == 3
    assert not any(view.score or view.tally or view.meter for view in script.views)


def test_a_pause_voids_the_trial_which_then_starts_over(script):
    session = script.run(actions={24: Command.PAUSE, 30: Command.RESUME})
    assert attempts(session) == [
        (4, 19, "false"),
        (4, 30, "true"),
        (5, 44, "true"),
        (6, 58, "true"),
    ]
    assert ideomotor.rescore(session) == [event.data for event in events_of(session, "result")]
    (pause,) = (
        a for a in ideomotor.read_recording(session).annotations if "BAD" in a["description"]
    )
    assert (pause["onset"], pause["duration"]) == pytest.approx((24, 6))


def test_a_pause_after_the_throw_costs_no_points(script):
    session = script.run(actions={30: Command.PAUSE_OR_RESUME, 35: Command.PAUSE_OR_RESUME})
    assert attempts(session) == [(4, 19, "true"), (5, 38, "true"), (6, 52, "true")]
    assert len(events_of(session, "feedback")) == 3


def test_a_replay_waits_with_the_pause_and_repeats_nothing(script):
    original = script.run()
    actions = {24: Command.PAUSE, 30: Command.RESUME}
    replayed = script.run(rig=replay_rig(original), actions=actions)
    assert attempts(replayed) == [(4, 19, "false"), (5, 39, "true"), (6, 53, "true")]
    before, after = (ideomotor.rescore(session)[-1] for session in (original, replayed))
    assert after["affected_uv"] == pytest.approx(before["affected_uv"], rel=1e-6)
    assert after["origin"] == "simulated"


def test_stop_keeps_what_was_done(script):
    session = script.run(actions={36: Command.STOP})
    assert attempts(session) == [(4, 19, "true"), (5, 33, "false")]
    assert json_of(session / "session.json")["status"] == "stopped"


def test_a_silent_amplifier_pauses_the_session_until_it_is_back(script):
    session = script.run(actions={22: mute, 28: unmute})
    assert [(trial, valid) for trial, _, valid in attempts(session)[:2]] == [
        (4, "false"),
        (4, "true"),
    ]
    assert "no signal" in events_of(session, "pause")[0].data["reason"]
    assert events_of(session, "gap")[0].data["duration"] == pytest.approx(6, abs=0.02)
    assert len(scores_of(session)) == 3


def test_a_session_that_no_one_attends_gives_up_on_a_dead_amplifier(script):
    details = json_of(script.run(actions={22: mute}) / "session.json")
    assert (details["status"], details["reason"]) == (
        "failed",
        "It gave up after 60 s: no signal from the amplifier.",
    )


def test_a_trial_with_a_bad_signal_is_repeated_and_is_no_failure(script):
    session = script.run(actions={22: loosen_an_arm, 26: unmute})
    assert attempts(session) == [
        (4, 19, "false"),
        (4, 33, "true"),
        (5, 47, "true"),
        (6, 61, "true"),
    ]
    start, *changes = (event.data for event in events_of(session, "thresholds"))
    assert float(rows_of(session / "trials.tsv")[4]["two_points_from"]) == pytest.approx(
        start["two_points_from"]
    )
    assert [change["after_trial"] for change in changes] == [4, 5, 6]


def test_repeats_have_a_limit_and_a_lasting_fault_ends_an_unattended_session(script):
    session = script.run(actions={22: loosen_an_arm})
    assert [(t, valid) for t, _, valid in attempts(session)] == [(4, "false")] * 3 + [
        (5, "false")
    ] * 2
    assert "void (flat signal on FPL_L, FCR_L)" in json_of(session / "session.json")["reason"]


def test_with_no_valid_assessment_the_session_stops_and_says_why(script):
    session = script.run("demo", "scoring.repeats=0", actions={0: loosen_an_arm})
    assert "nothing can be scored" in json_of(session / "session.json")["reason"]


def test_a_stopped_assessment_is_not_handed_on(script):
    session = script.run(
        "demo", "blocks.assessment.trials.fist-affected=3", actions={21: Command.STOP}
    )
    assert [row["valid"] for row in rows_of(session / "trials.tsv")] == ["true"] * 3 + ["false"]
    assert "assessment" not in json_of(session / "learnt.json")


def test_an_archived_or_damaged_session_does_not_block_the_next(script, capsys):
    archived, damaged = script.run(), script.run(actions={1: Command.STOP})
    (archived / "recording.xdf").unlink()
    (damaged / "learnt.json").unlink()
    (damaged / "recording.xdf").write_bytes(bytes(500))
    assert events_of(script.run(), "thresholds")[0].data["reason"] == "carried over"
    assert damaged.name in capsys.readouterr().err


def test_the_therapist_can_end_a_break(script):
    session = script.run(
        "demo", "blocks.assessment.break_after=5 min", actions={25: Command.END_BREAK}
    )
    assert attempts(session)[0][1] == pytest.approx(25.4)


def test_vibration_follows_the_timeline_and_a_pause_ends_it(script):
    changes = (
        "blocks.practice=none",
        "blocks.run={repeat: 1, trials: {rest: 0, no-LMI: 0, KI-LMI: 0}}",
    )
    session = script.run(
        "football-illusion", *changes, actions={15: Command.PAUSE, 20: Command.STOP}
    )
    log = [(event.time, event.data["on"]) for event in events_of(session, "vibration")]
    assert log == [(3, True), (6.5, False), (13.5, True), (pytest.approx(15), False)]
