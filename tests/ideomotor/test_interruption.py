import signal
import time

import pytest

from foundation.clock import RealClock
from records.readers.load import load_recording
from tests.support.sessions import (
    PATIENT,
    SHORT_PROTOCOL,
    await_session,
    ideomotor,
    json_of,
    needs,
    rows_of,
    write,
)


def start(tmp_path):
    path = write(tmp_path / "p.yaml", SHORT_PROTOCOL)
    options = ("--rig", "simulated", "--display", "none", "--no-report", "--data", tmp_path)
    return ideomotor("run", path, *PATIENT, *options)


@pytest.mark.parametrize(("after", "trials"), [(0, 0), (2.7, 1), (9.1, 4)])
def test_a_killed_session_opens_and_says_so(cli, tmp_path, after, trials):
    with start(tmp_path) as run:
        session = await_session(tmp_path, run)
        time.sleep(after)
        killed_at = RealClock().now()
        run.kill()
    assert "was interrupted" in cli("analyze", session).path.read_text(encoding="utf-8")
    assert json_of(session / "results.json")["status"] == "interrupted"
    assert len(rows_of(session / "trials.tsv")) >= trials
    if after:
        assert all(killed_at - track.times[-1] < 1 for track in load_recording(session).tracks)


@needs()
def test_ctrl_c_stops_a_session_tidily(tmp_path):
    with start(tmp_path) as run:
        session = await_session(tmp_path, run)
        run.send_signal(signal.SIGINT)
        out, err = run.communicate(timeout=60)
    assert (run.returncode, out.splitlines()[-1]) == (0, str(session)), err
    assert json_of(session / "session.json")["status"] == "stopped"
