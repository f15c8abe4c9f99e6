from random import Random

import pytest

import ideomotor
from devices.rig import replay_rig
from game.controls import Command
from tests.support.drills import emg_drill
from tests.support.scripted import (
    hand_over_results,
    hold_back_results,
    loosen_an_arm,
    stamp_ahead,
    unmute,
)
from tests.support.sessions import events_of, json_of, rows_of, scores_of

# In the demo, the affected fist lasts from 14 to 19 s, and shots start at 19, 33 and 47 s.


def played(script, actions, *overrides, **options):
    session = script.run("demo", *overrides, actions=actions, **options)
    assert ideomotor.rescore(session) == [event.data for event in events_of(session, "result")]
    return session


def attempts(session):
    rows = [row for row in rows_of(session / "trials.tsv") if row["measure"] == "effort"]
    return [(int(row["trial"]), round(float(row["onset"])), row["reason"]) for row in rows]


def test_skip_voids_the_trial_and_moves_on(script):
    assert attempts(played(script, {22: Command.SKIP})) == [
        (4, 19, "skipped by the therapist"),
        (5, 22, "n/a"),
        (6, 36, "n/a"),
    ]


@pytest.mark.parametrize(
    "actions", [{21: Command.SKIP}, {21: Command.PAUSE, 22: Command.SKIP, 23: Command.RESUME}]
)
def test_skipping_the_last_trial_of_an_assessment_still_finishes_it(script, actions):
    session = played(script, actions, "blocks.assessment.trials.fist-affected=2")
    assert len(events_of(session, "assessment")) == 1
    assert len(scores_of(session)) == 3


def test_repeat_starts_a_trial_over_but_not_one_that_has_counted(script, capsys):
    session = played(script, {22: Command.REPEAT, 33: Command.REPEAT, 34: Command.REPEAT})
    assert attempts(session) == [
        (4, 19, "repeated by the therapist"),
        (4, 22, "n/a"),
        (5, 36, "n/a"),
        (6, 50, "n/a"),
    ]
    assert "Trial 4 has counted, so it is not repeated" in capsys.readouterr().err
    changes = events_of(session, "thresholds")[1:]
    assert [change.data["after_trial"] for change in changes] == [4, 5, 6]
    assert [event.data["score"] for event in events_of(session, "feedback")] == scores_of(session)


def test_repeat_brings_back_a_void_trial_that_has_no_repeats_left(script):
    actions = {22: loosen_an_arm, 26: unmute, 31: Command.REPEAT}
    first, second, *_ = attempts(played(script, actions, "scoring.repeats=0"))
    assert "flat signal" in first[2] and second == (4, 33, "n/a")


@pytest.mark.parametrize(
    "commands", [{28.8: Command.REPEAT}, {28.8: Command.PAUSE, 28.9: Command.RESUME}]
)
def test_a_command_that_crosses_a_valid_result_does_not_play_the_trial_again(script, commands):
    actions = {1: stamp_ahead, 28: hold_back_results, 30: hand_over_results} | commands
    session = played(script, actions)
    assert [(trial, reason) for trial, _, reason in attempts(session)] == [
        (trial, "n/a") for trial in (4, 5, 6)
    ]


def test_the_next_trial_does_not_vibrate_while_a_repeat_waits_for_a_result(script):
    actions = {28: hold_back_results, 32.8: Command.REPEAT, 35: hand_over_results}
    session = played(script, actions, "conditions.shot.phases.prepare.vibrate=80 Hz")
    onsets = [onset for _, onset, _ in attempts(session)]
    bursts = [round(e.time) for e in events_of(session, "vibration") if e.data["on"]]
    assert bursts == onsets == [19, 35, 49]


def test_harder_costs_points_and_easier_gives_them_back(script):
    harder = {30 + n / 5: Command.HARDER for n in range(12)}
    easier = {44 + n / 5: Command.EASIER for n in range(12)}
    session = played(script, harder | easier, ability="50%")
    first, hard, easy = scores_of(session)
    assert hard == 1 < min(first, easy)
    assert len(events_of(session, "difficulty")) == 24
    assert any("cannot be made harder" in e.data["text"] for e in events_of(session, "advice"))


def test_harder_before_the_first_score_moves_the_start(script):
    usual, harder = (
        events_of(played(script, actions, "scoring.carry_over=no"), "thresholds")[0].data
        for actions in ({}, {1: Command.HARDER})
    )
    assert harder["two_points_from"] > 1.2 * usual["two_points_from"]


def test_what_cannot_be_done_is_said(script, capsys):
    original = played(script, {5: Command.SKIP, 30: Command.EASIER}, "scoring.rule=published")
    told = capsys.readouterr().err
    assert "fixed thresholds" in told and "so it is not skipped" in told
    assert len(scores_of(played(script, {22: Command.SKIP}, rig=replay_rig(original)))) == 3
    assert "cannot skip" in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(3))
def test_any_commands_leave_one_result_for_each_attempt_and_the_same_scores_again(script, seed):
    def stall(script):
        script.clock.wait_until(script.clock.now() + 3)

    random = Random(seed)
    choices = [*(command for command in Command if command is not Command.STOP), stall]
    actions = {random.uniform(5, 40): random.choice(choices) for _ in range(25)}
    brief = (*emg_drill(8), "blocks.assessment.trials.fist-affected=2")
    session = played(script, actions | {45: Command.RESUME}, *brief)
    begun, results = (
        [(event.data["trial"], event.data["attempt"]) for event in events_of(session, kind)]
        for kind in ("trial", "result")
    )
    assert sorted(results) == sorted(set(begun)) == sorted(begun)
    assert json_of(session / "session.json")["status"] == "completed"
    assert {trial for trial, _ in begun} == set(range(1, 13))
