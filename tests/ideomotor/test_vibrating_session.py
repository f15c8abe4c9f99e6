"""Real-time sessions with the firmware behind a pseudo-terminal, and a decoder's own process."""

import json
import signal

import numpy as np
import pytest

import ideomotor as api
from game.directing.director import Director
from tests.support.firmware import emulated_board, needs_firmware
from tests.support.sessions import (
    PATIENT,
    await_session,
    events_of,
    ideomotor,
    rows_of,
    wait_for,
    write,
)

pytestmark = needs_firmware
BUZZ = """
conditions:
  buzz:
    phases:
      wait: {lasts: 1.2 s}
      buzz: {lasts: 1.5 s, vibrate: 80 Hz}
blocks: {main: {trials: {buzz: 2}}}
"""
SHORT_FOOTBALL = """
extends: football
feedback: {voice: no, vibration: no}
conditions:
  imagine: &brief
    phases:
      prepare: {lasts: 0.4 s}
      wind-up: {lasts: 2 s, during: last 1.9 s}
      strike: none
      result: none
  watch: *brief
  kick: *brief
blocks:
  calibration: {opening: none, trials: {imagine: 5, watch: 5}, break_after: none}
  more-calibration: none
  kicks: {opening: none, closing: none, trials: {kick: 2}}
"""


@pytest.fixture
def board():
    with emulated_board() as board:
        yield board


@pytest.fixture
def command(board, tmp_path):
    rig = write(
        tmp_path / "rig.yaml", f"extends: simulated\nvibrator: {json.dumps(board.rig_section)}"
    )
    options = ("--rig", rig, "--display", "none", "--no-report", "--data", tmp_path)
    return ("run", write(tmp_path / "p.yaml", BUZZ), *PATIENT, *options)


def test_the_recording_holds_the_motors_real_onsets(board, command, cli):
    logged = [event.time for event in events_of(cli(*command).path, "vibration")]
    np.testing.assert_allclose(np.reshape(logged, (2, 2)), board.spans(), atol=0.05)


def test_an_unplugged_vibrator_voids_the_trial_and_ctrl_c_switches_it_off(board, command, tmp_path):
    with ideomotor(*command) as run:
        session = await_session(tmp_path, run)
        wait_for(lambda: board.on)
        board.unplug()
        wait_for(lambda: events_of(session, "pause"))
        board.plug_in()
        wait_for(lambda: board.on)
        run.send_signal(signal.SIGINT)
        run.communicate(timeout=60)
    assert not board.on
    assert events_of(session, "vibration")[-1].data["reason"] == "stopped"
    rows = rows_of(session / "trials.tsv")
    assert [(row["trial"], row["attempt"], row["valid"]) for row in rows] == [
        ("1", "1", "false"),
        ("1", "2", "false"),
    ]
    assert "vibrat" in rows[0]["reason"]


def test_a_bug_switches_the_vibrator_off_and_closes_the_recording(
    board, command, cli, monkeypatch, tmp_path
):
    def show(*arguments, original=Director._show):
        original(*arguments)
        if board.on:
            raise ZeroDivisionError

    monkeypatch.setattr(Director, "_show", show)
    with pytest.raises(ZeroDivisionError):
        cli(*command)
    (session,) = tmp_path.glob("patients/*/sessions/*")
    assert not board.on
    assert events_of(session, "vibration")[-1].data["reason"] == "stopped"
    assert events_of(session, "end")[0].data["status"] == "failed"


def test_the_command_for_calibration_runs_the_motor(board, cli):
    cli("vibrate", board.port, "40%", "--seconds", 0.3)
    assert [switch.duty for switch in board.switches() if switch.duty] == [0.4]


def test_a_live_rig_without_a_vibrator_is_told_so(cli):
    assert "feedback.vibration=no" in cli("run", "football", *PATIENT, "--rig", "lsl", expect=2).err


def test_scored_trials_wait_for_the_worker_process_to_fit(cli, tmp_path):
    options = ("--rig", "simulated", "--display", "none", "--no-report", "--seed", 1)
    session = cli("run", write(tmp_path / "p.yaml", SHORT_FOOTBALL), *PATIENT, *options).path
    order = [
        e.kind
        for e in events_of(session)
        if e.kind == "decoder" or (e.kind == "trial" and e.data["trial"] > 10)
    ]
    assert order.index("trial") > order.index("decoder")
    assert api.rescore(session) == [event.data for event in events_of(session, "result")]
