import io
import sys

import numpy as np
import psutil
import pytest
from PIL import Image

import ideomotor
from bci import rescoring
from bci.scoring.evidence import weigh
from foundation.errors import UserError
from foundation.events import Note
from game.controls import Command
from ideomotor.session.attending.questions import store_answers
from ideomotor.session.planning.request import Request
from ideomotor.session.remote.handle import find_sessions, start_session
from tests.support.sessions import (
    QUICKLY,
    SHORT_PROTOCOL,
    events_of,
    json_of,
    needs,
    process,
    wait_for,
    write,
)

QUESTIONS = """
blocks:
  shots: {trials: {shot: 30}}
questions:
  pain: {ask: Any pain, answers: [none, some], when: before}
  moved: {ask: Did it move, answers: [hardly, clearly]}
"""


@pytest.fixture
def data(tmp_path):
    yield tmp_path / "data 数据"
    for running in processes_in(tmp_path):
        running.kill()


def processes_in(folder):
    found = psutil.process_iter(["cmdline"])
    return [p for p in found if (p.info["cmdline"] or [""])[-1].startswith(str(folder))]


def until(session, condition):
    def check():
        status = session.status()
        assert condition(status) or not status.over, status.reason
        return condition(status) and status

    return wait_for(check)


def test_a_session_is_watched_steered_stopped_and_answered_from_another_process(data, tmp_path):
    protocol = str(write(tmp_path / "p.yaml", SHORT_PROTOCOL + QUESTIONS))
    request = Request(
        protocol, "P1", "left", rig="simulated", display="none", data=data, answers={"pain": 1}
    )
    start_session(request)
    with pytest.raises(UserError, match="P1 is in another session"):
        start_session(request)
    (session,) = find_sessions(data)
    status = until(session, lambda status: status.affected_effort is not None)
    assert (status.state, status.origin, status.trials) == ("running", "simulated", 33)
    assert status.healthy_effort is not None and 0 < status.thresholds[0] < status.thresholds[1]
    with pytest.raises(UserError, match="rig 'Simulated patient' is in use"):
        start_session(Request(protocol, "P2", "left", rig="simulated", data=data))
    with pytest.raises(UserError, match="still running"):
        store_answers(status.folder, {})

    until(session, lambda status: any(score.score for score in status.scores))
    assert session.picture() is None
    session.send(Command.HARDER)
    session.send(Note("<b>=1+1</b>\n累了"))
    session.send(Command.PAUSE)
    paused = until(session, lambda status: status.state == "paused")
    assert paused.reason == "Paused by the therapist."
    session.send(Command.STOP)
    ended = until(session, lambda status: status.over)
    assert (ended.state, ended.reason) == ("ended", "Stopped by the therapist.")
    assert any("Two points now need" in message.text for message in ended.messages)
    assert events_of(ended.folder, "note")[0].data["text"] == "<b>=1+1</b>\n累了"
    rescored = [row for row in ideomotor.rescore(ended.folder) if row["measure"] == "effort"]
    assert [row["score"] for row in rescored] == [score.score for score in ended.scores]
    assert ended.evidence == weigh(rescoring.rescore(ended.folder / "recording.xdf"))

    for wrong in ({"moved": 2}, {"moved": -1}, {"absent": 0}):
        with pytest.raises(UserError):
            store_answers(ended.folder, wrong)
    store_answers(ended.folder, {"moved": 1}, comfort=8)
    details = json_of(ended.folder / "session.json")
    assert [answer["answer"] for answer in details["answers"].values()] == ["some", "clearly"]
    assert details["comfort"] == 8
    session.dismiss()
    assert not find_sessions(data)


@needs()
def test_a_session_outlives_its_starter_and_a_killed_one_leaves_no_lock(cli, data):
    starter = (
        "import sys, pathlib, ideomotor.session.remote.handle as r; "
        "r.start_session(r.Request('demo', "
        "'P1', 'left', rig='simulated', display='offscreen', data=pathlib.Path(sys.argv[1])))"
    )
    with process(sys.executable, "-c", starter, data) as console:
        assert console.wait(90) == 0, console.stderr.read()
    (session,) = find_sessions(data)
    until(session, lambda status: status.state == "running")
    again = ("run", "demo", "--patient", "P1", "--rig", "simulated", "--data", data, *QUICKLY)
    assert "P1 is in another session" in cli(*again, expect=2).err
    picture = Image.open(io.BytesIO(wait_for(session.picture)))
    assert picture.size == (480, 270) and np.asarray(picture).max() > 100  # the badge, at least
    for running in processes_in(data):
        running.kill()
    status = wait_for(lambda: session.status().over and session.status())
    assert status.state == "failed" and "is kept" in status.reason
    cli(*again)


def test_mistakes_are_raised_at_once_or_end_up_in_the_status(data):
    with pytest.raises(UserError, match="no built-in rig"):
        start_session(Request("demo", "P1", "left", rig="absent", data=data))
    session = start_session(Request("demo", "P1", "left", replay=data / "x.edf", data=data))
    status = until(session, lambda status: status.over)
    assert (status.state, status.folder) == ("failed", None)
    assert "There is no recording at" in status.reason
