"""Faults on the virtual clock, through the real director."""

import shutil
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import ideomotor
from game.controls import Command
from game.directing.director import Director
from records import recorder
from tests.support.scripted import mute, stick_an_electrode, unmute
from tests.support.sessions import PATIENT, QUICKLY, events_of, json_of, rows_of, wait_for

# The first shot starts at 19 s, and vibrates at 23 s.
VIBRATING = ("conditions.shot.phases.reach={vibrate: 80 Hz, lasts: 8 s}",)


def unplug_the_vibrator(script):
    script.director.stimuli._vibrator.fault = "the vibrator does not answer; check its cable"


def plug_it_in(script):
    script.director.stimuli._vibrator.fault = ""


def leave(free):
    def change(script):
        script.patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
        wait_for(lambda: bool(script.director.acquisition.fault) == (free < recorder.LEAST_ROOM))

    return change


FAULTS = {
    "silence": (mute, unmute, "no signal from the amplifier", "power and cable"),
    "flat": (stick_an_electrode, unmute, "FPL_L is flat", "sticks to the skin"),
    "rail": (partial(stick_an_electrode, value=187_500), unmute, "amplifier's limit", "skin"),
    "nan": (partial(stick_an_electrode, value=np.nan), unmute, "FPL_L is flat", "skin"),
    "vibrator": (unplug_the_vibrator, plug_it_in, "vibrator does not answer", "cable"),
    "disk": (leave(1e6), leave(1e12), "disk is nearly full", "Free some space"),
}


@pytest.fixture
def watched(script, monkeypatch):
    script.patch, script.notices = monkeypatch, {}

    def watch(_, director):
        script.director = director

    def publish(director, now, original=Director._publish):
        original(director, now)
        script.notices[round(now)] = director.presenter.view(
            paused=bool(director.progress.paused_for)
        ).notice

    script.attendant.watch = watch
    monkeypatch.setattr(Director, "_publish", publish)
    return script


def assert_survived(session, told, what, remedy):
    (pause,) = events_of(session, "pause")
    assert what in pause.data["reason"] and what in told and remedy in told
    rows = rows_of(session / "trials.tsv")[3:]
    assert [(row["trial"], row["valid"]) for row in rows] == [
        ("4", "false"),
        *((trial, "true") for trial in "456"),
    ]
    assert ideomotor.rescore(session) == [event.data for event in events_of(session, "result")]
    assert json_of(session / "session.json")["status"] == "completed"
    return pause


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_stops_the_vibrator_pauses_voids_tells_and_passes(watched, capsys, fault):
    begin, end, what, remedy = FAULTS[fault]
    session = watched.run("demo", *VIBRATING, actions={23: begin, 30: end})
    pause = assert_survived(session, capsys.readouterr().err, what, remedy)
    on, off = events_of(session, "vibration")[:2]
    assert on.time < 23 <= off.time <= pause.time + 1e-6 < 25
    assert off.data["reason"] == "stopped"
    assert "relax" in watched.notices[28] and not watched.notices[34]


@pytest.mark.parametrize("seconds", [3, 30])
def test_a_stalled_frame_voids_the_trial_even_if_it_outlasts_it(script, capsys, seconds):
    def stall(script):
        script.clock.wait_until(script.clock.now() + seconds)

    session = script.run(actions={23: stall})
    pause = assert_survived(session, capsys.readouterr().err, "picture froze", "Close other")
    assert pause.time == pytest.approx(23, abs=0.11)


def test_a_trial_that_ends_just_after_the_amplifier_fell_silent_is_void_too(script):
    session = script.run(actions={28.5: mute, 34: unmute})
    rows = rows_of(session / "trials.tsv")[3:5]
    assert [(row["trial"], row["reason"]) for row in rows] == [
        ("4", "samples are missing"),
        ("4", "n/a"),
    ]


def test_the_therapist_can_go_on_without_an_electrode_that_no_score_needs(script):
    def flatten(script):
        read = script.source.read

        def without_fc5(now):
            chunks = read(now)
            for chunk in chunks[:1]:
                chunk.samples[:, 0] = 0
            return chunks

        script.source.read = without_fc5

    session = script.run(actions={22: flatten, 30: Command.RESUME})
    assert events_of(session, "waived")[0].data["electrodes"] == ["FC5"]
    assert [row["valid"] for row in rows_of(session / "trials.tsv")[3:]] == ["false"] + ["true"] * 3


def test_a_full_disk_is_refused_before_the_start(cli, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=3e6))
    assert (
        "3 MB are free" in cli("run", "demo", *PATIENT, "--rig=simulated", *QUICKLY, expect=2).err
    )
