"""Whole sessions through the command line."""

import signal
import subprocess
import time

import numpy as np
import pytest

from devices.rig import load_rig
from foundation.clock import RealClock
from game.controls import Command, Controls
from game.displays.openxr_library import opengl, xr
from ideomotor import read_recording
from ideomotor.readiness.checks import check_headset
from ideomotor.session.opening import equipment
from records.readers.xdf_files import read_session_xdf
from tests.platforms.monado.service import running_monado
from tests.support.headsets import pose
from tests.support.sessions import (
    PATIENT,
    await_session,
    events_of,
    ideomotor,
    json_of,
    process,
    rows_of,
    wait_for,
    write,
)

OPTIONS = (*PATIENT, "--rig", "simulated", "--display", "openxr", "--no-report")
SCENES = {
    "basketball": ("raise", "both arms"),
    "football": ("kick", "affected leg"),
    "hand": ("close", "affected hand"),
    "trunk": ("bend", "trunk left"),
}


def protocol(folder, phase, trials=2):
    conditions = f"conditions:\n  go:\n    phases:\n      {phase}\n"
    return write(folder / "p.yaml", f"{conditions}blocks:\n  main:\n    trials: {{go: {trials}}}")


@pytest.mark.parametrize("scene", SCENES)
def test_a_whole_session_in_each_scene(monado, cli, tmp_path, monkeypatch, scene):
    def copy_and_look(source, target, size, original=opengl.copy_texture):
        original(source, target, size)
        pixels = np.zeros((size[1], size[0], 4), np.uint8)
        gl = opengl.GL
        gl.glGetTextureImage(target, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels.nbytes, pixels)
        handed_over[:] = [*handed_over[-1:], pixels[..., :3].astype(float)]

    def open_sound(*arguments, original=equipment.SoundCard):
        before_sound.extend(monado.clients())
        return original(*arguments)

    handed_over, before_sound = [], []
    monkeypatch.setattr(opengl, "copy_texture", copy_and_look)
    monkeypatch.setattr(equipment, "SoundCard", open_sound)
    monado.place_head(pose(140, 88, 10, (1.5, 0.7, -2)))  # lying
    movement, limb = SCENES[scene]
    phase = f"{movement}: {{lasts: 2 s, show: {scene}, using: {limb}, patient: imagines}}"
    session = cli("run", protocol(tmp_path, phase), *OPTIONS).path

    assert json_of(session / "session.json")["status"] == "completed"
    assert [r["trial"] for r in rows_of(session / "trials.tsv") if r["valid"] == "true"] == [
        "1",
        "2",
    ]
    assert "Ideomotor" in before_sound
    left, right = handed_over
    assert min(left.std(), right.std()) > 20
    assert np.abs(left - right).mean() > 0.5  # one scene, from two places
    np.testing.assert_allclose(left.mean(axis=(0, 1)), right.mean(axis=(0, 1)), rtol=0.1)
    poses = [event.what for event in events_of(session, "head")]
    assert poses and all(head.limb for head in poses)
    np.testing.assert_allclose([[*head.turn, *head.place] for head in poses], 0, atol=0.02)
    assert events_of(session, "frames")
    for cue in events_of(session, "phase"):
        assert 0 < cue.time - cue.what.due < 60  # on our clock, and not on the runtime's


def test_losing_the_focus_pauses_and_the_trial_starts_over(monado, cli, tmp_path, monkeypatch):
    def story():
        """It goes on by a step at each frame."""
        while not (session := next(tmp_path.glob("data/patients/*/sessions/[!.]*"), None)):
            yield
        with process("hello_xr", "-g", "Vulkan2", stdin=subprocess.PIPE):  # a key would end it
            while not events_of(session, "pause"):
                if "HelloXR" in monado.clients():
                    monado.bring_to_front("HelloXR")
                yield
        while len(events_of(session, "trial")) < 2:
            monado.bring_to_front("Ideomotor")
            yield
        controls.send(Command.STOP)

    def wait_frame(session, original=xr.wait_frame):
        assert time.monotonic() < deadline, "gave up waiting"
        next(steps, None)
        return original(session)

    controls, steps, deadline = Controls(), story(), time.monotonic() + 120
    monkeypatch.setattr(Controls, "take", lambda _, take=Controls.take: take(controls))
    monkeypatch.setattr(xr, "wait_frame", wait_frame)
    session = cli("run", protocol(tmp_path, "look: {lasts: 5 min, show: cross}"), *OPTIONS).path

    void, again = rows_of(session / "trials.tsv")
    assert void["valid"] == "false" and "another program" in void["reason"]
    assert (again["trial"], again["attempt"]) == ("1", "2")
    (pause,), (resume,) = events_of(session, "pause"), events_of(session, "resume")
    assert pause.time < resume.time


@pytest.mark.parametrize("hangs_first", [False, True])
def test_killing_the_runtime_loses_no_data(monado, tmp_path, hangs_first):
    def on_disk():
        return read_session_xdf(session / "recording.xdf")

    path = protocol(tmp_path, "look: {lasts: 1 s, show: cross}", trials=200)
    with ideomotor("run", path, *OPTIONS, "--data", tmp_path) as run:
        session = await_session(tmp_path, run)
        wait_for(lambda: rows_of(session / "trials.tsv"))
        if hangs_first:  # the frame hangs with it, and the signals must still be recorded
            monado.service.send_signal(signal.SIGSTOP)
            hung = RealClock().now()
            wait_for(lambda: all(track.times[-1] > hung + 1 for track in on_disk().tracks))
        before, rows = on_disk(), rows_of(session / "trials.tsv")
        monado.service.kill()
        _, err = run.communicate(timeout=120)

    assert run.returncode == 1, err
    assert "OpenXR runtime Monado" in err and "All that was recorded is kept" in err
    assert "Traceback" not in err
    after = on_disk()
    assert after.events[: len(before.events)] == before.events
    assert rows_of(session / "trials.tsv")[: len(rows)] == rows
    assert [end.what.status for end in events_of(session, "end")] == ["failed"]
    for earlier, track in zip(before.tracks, after.tracks, strict=True):
        np.testing.assert_array_equal(track.samples[: len(earlier.samples)], earlier.samples)
        assert np.diff(track.times).max() < 1.5 / track.stream.sfreq
    assert "BAD_gap" not in read_recording(session).annotations.description


def test_a_session_that_lost_its_runtime_is_resumed_on_a_new_one(cli, tmp_path, monkeypatch):
    def wait_frame(session, original=xr.wait_frame):
        tables = tmp_path.glob("data/patients/*/sessions/[!.]*/trials.tsv")
        if any(map(rows_of, tables)):
            first.service.kill()
        return original(session)

    path = protocol(tmp_path, "look: {lasts: 1.5 s, show: cross, patient: watches}", trials=4)
    with running_monado(tmp_path / "first.log", window=False) as first:
        monkeypatch.setattr(xr, "wait_frame", wait_frame)
        session = cli("run", path, *OPTIONS, expect=1).path
    with running_monado(tmp_path / "second.log", window=False):
        assert cli("run", "--resume", "--patient", "P1").path == session
    valid = [row["trial"] for row in rows_of(session / "trials.tsv") if row["valid"] == "true"]
    assert valid == ["1", "2", "3", "4"]
    assert "head.tsv" in json_of(session / "results.json")["tables"]


def test_doctor_and_the_consoles_check_name_the_runtime(monado, cli):
    assert "ok      Headset (OpenXR): The OpenXR runtime Monado" in cli("doctor").out
    rig = load_rig("simulated")
    for chosen in ("openxr", "window"):
        found = check_headset(rig, chosen)
        assert found.grade == "good" and "Remote HMD" in found.text
    assert "SteamVR is not installed" in check_headset(rig, "vr").text
    monado.service.kill()
    monado.service.wait()
    assert "No OpenXR runtime answers. Installed: Monado." in check_headset(rig, "openxr").text
