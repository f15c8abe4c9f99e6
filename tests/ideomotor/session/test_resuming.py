import os
import time

import numpy as np
import pytest
import pyxdf

import ideomotor
from foundation.text_files import write_json
from game.controls import Command
from ideomotor.session.planning.request import Request
from protocols.loading import PROTOCOLS, load_protocol
from protocols.timeline import compile_timeline
from records.readers.xdf_files import read_session_xdf
from tests.support.drills import eeg_drill
from tests.support.sessions import PATIENT, QUICKLY, events_of, json_of, rows_of, scores_of, write

RESUME = ("run", "--resume", "--patient", "P1", *QUICKLY)


def cut_the_power(session, share, padding=b""):
    """What is left when the power fails that far into the recording."""
    recording, details = session / "recording.xdf", session / "session.json"
    whole = recording.read_bytes()
    recording.write_bytes(whole[: round(share * len(whole))] + padding)
    write(details, details.read_text(encoding="utf-8").replace('"completed"', '"running"'))
    (session / "learnt.json").unlink()


def assert_whole(session, trials):
    rows, results = rows_of(session / "trials.tsv"), events_of(session, "result")
    assert sorted(int(row["trial"]) for row in rows if row["valid"] == "true") == trials
    assert ideomotor.rescore(session) == [event.data for event in results]
    assert len(rows) == len(results) == len(events_of(session, "trial"))
    assert json_of(session / "session.json")["status"] == "completed"


@pytest.mark.parametrize("share", [0.02, 0.29, 0.51, 0.99])
def test_after_a_power_cut_anywhere_each_trial_counts_once(script, cli, share):
    session = script.run()
    cut_the_power(session, share, bytes(4096) if share > 0.4 else b"")
    before = read_session_xdf(session / "recording.xdf").tracks[1].samples
    assert cli(*RESUME).path == session
    assert_whole(session, [1, 2, 3, 4, 5, 6])
    track = read_session_xdf(session / "recording.xdf").tracks[1]
    np.testing.assert_array_equal(track.samples[: len(before)], before)
    assert (np.diff(track.times) > 0).all()
    streams = pyxdf.load_xdf(session / "recording.xdf")[0]
    counts = [(len(s["time_stamps"]), int(s["footer"]["info"]["sample_count"][0])) for s in streams]
    assert counts[2][0] == len(track.times) and all(found == said for found, said in counts)
    assert "BAD_pause" in ideomotor.read_recording(session).annotations.description


def test_a_stopped_session_goes_on_with_its_thresholds(script, cli):
    session = script.run(actions={36: Command.STOP})
    reached = events_of(session, "thresholds")[-1].data["two_points_from"]
    cli("run", "demo", *PATIENT, "--rig", "simulated", "--resume", *QUICKLY)
    assert_whole(session, [1, 2, 3, 4, 5, 6])
    again = rows_of(session / "trials.tsv")[5]
    assert (again["trial"], again["attempt"]) == ("5", "2")
    assert float(again["two_points_from"]) == pytest.approx(reached)
    assert len(json_of(session / "session.json")["resumed"]) == 1
    assert "is complete" in cli(*RESUME, expect=2).err


def test_half_a_calibration_is_not_lost(script, cli):
    session = script.run("football", *eeg_drill(3), actions={80: Command.STOP})
    assert not events_of(session, "decoder")
    cli(*RESUME)
    assert events_of(session, "decoder")[0].data["trials"] == 8  # of imagery, from both parts
    assert len(scores_of(session)) == 3


def test_what_cannot_be_resumed_is_refused_and_left_as_it_was(script, cli):
    assert "no session to resume" in cli(*RESUME, "--affected", "left", expect=2).err
    session = script.run(actions={5: Command.STOP})
    before = {path: path.read_bytes() for path in session.iterdir()}
    for options, complaint in (
        (("football",), "another protocol"),
        (("--set", "scoring.rule=published"), "another protocol"),
        (("--seed", 99), "another protocol, seed"),
        (("--set", "rig.simulated.emg_rate=500 Hz"), "the source differs"),
    ):
        assert complaint in cli(*RESUME, *options, expect=2).err
    os.utime(session / "recording.xdf", (time.time() - 86_400,) * 2)
    assert "12 hours" in cli(*RESUME, expect=2).err
    assert before == {path: path.read_bytes() for path in session.iterdir()}


def test_every_built_in_protocol_comes_back_from_its_stored_form(script):
    session = script.run(actions={0: Command.STOP})
    details = json_of(session / "session.json")
    for name in PROTOCOLS.names():
        protocol = load_protocol(name)
        details["protocol"] = protocol.model_dump(mode="json", exclude_none=True)
        write_json(session / "session.json", details)
        plan = Request("", "P1", resume=True, fast=True, data=script.data).plan()
        assert plan.timeline == compile_timeline(protocol, details["seed"])


def test_a_session_from_before_a_setting_existed_can_be_resumed(script, cli):
    session = script.run(actions={30: Command.STOP})
    details = json_of(session / "session.json")
    del details["protocol"]["conditions"]["rest"]["driven"]
    write_json(session / "session.json", details | {"format": 1})
    cli(*RESUME)
    assert len(scores_of(session)) == 3
