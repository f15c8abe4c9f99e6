"""Sessions in real time, against real outlets, a real sound server and the vibrator's firmware."""

import json
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import numpy as np
import psutil
import pytest

import ideomotor as api
from game.controls import Command
from ideomotor.session.attending.attendant import Attendant
from ideomotor.session.planning.request import Request
from ideomotor.session.running import run_session
from records.readers.xdf_files import read_session_xdf
from tests.support.firmware import emulated_board
from tests.support.outlets import Amplifier
from tests.support.sessions import (
    PATIENT,
    await_session,
    events_of,
    ideomotor,
    json_of,
    needs,
    rows_of,
    wait_for,
    write,
)

CHANNELS = ["C3", "FCR_L", "FCR_R", "Counter"]
RESTS = """
signals: {eeg: C3, emg: FCR}
conditions:
  rest:
    phases:
      rest: {lasts: 2 s, measure: rest}
blocks: {main: {trials: {rest: 200}}}
"""
BUZZES = """
conditions:
  buzz:
    phases:
      buzz: {lasts: 8 s, vibrate: 80 Hz}
      wait: {lasts: 10 s}
blocks: {main: {trials: {buzz: 1}}}
"""


def counted(samples, numbers):
    samples[:, -1] = numbers


class Therapist(Attendant):
    def __init__(self):
        super().__init__()
        self.told, self.director, self.folder = [], None, None

    def tell(self, message):
        self.told.append(message)

    def watch(self, session, director):
        self.folder, self.director = session.folder, director

    def hears(self, words):
        def check():
            assert not self.running.done(), self.running.result().details
            return any(words in message for message in self.told)

        wait_for(check)

    def hears_again(self, words):
        self.told.clear()
        self.hears(words)


@contextmanager
def session_on(tmp_path, *overrides, **more):
    protocol = str(write(tmp_path / "p.yaml", RESTS))
    request = Request(
        protocol,
        "P1",
        "left",
        rig="lsl",
        display="none",
        data=tmp_path,
        overrides=overrides,
        **more,
    )
    therapist = Therapist()
    with ThreadPoolExecutor(1) as pool:
        therapist.running = pool.submit(run_session, request.plan(), therapist)
        try:
            therapist.hears("affected")
            yield therapist
        finally:
            therapist.controls.send(Command.STOP)
    session = therapist.running.result().folder
    assert api.rescore(session) == [event.data for event in events_of(session, "result")]


def test_a_session_outlives_silence_a_clock_jump_and_restarts(tmp_path):
    def amplifier(channels=CHANNELS):
        started = Amplifier("amp", channels, rate=1200, true_rate=1000, shape=counted)
        return stack.enter_context(started)

    with ExitStack() as stack:
        first = amplifier()
        with session_on(tmp_path) as therapist:
            therapist.hears("declares 1200 Hz and delivers 1000 Hz")
            first.holding = True
            therapist.hears("Paused: no signal from the amplifier. Check its power")
            first.holding = False  # more than one pull's worth arrives, during the pause
            first.skew = 3.0
            therapist.hears("s ahead of this computer's clock")
            therapist.hears("Going on")

            first.holding = True  # dead, and still listed
            other = amplifier(["C4", *CHANNELS[1:]])
            therapist.hears_again("is back with other channels")
            twin = amplifier()
            therapist.hears("2 streams are called 'amp'. Close all but one")
            other.close()
            therapist.hears("Going on")
            twin.close()
            amplifier()
            therapist.hears_again("back after a restart")
            therapist.hears_again("affected")
    recording = read_session_xdf(therapist.folder / "recording.xdf")
    steps = np.diff(recording.tracks[0].samples[:, -1])
    assert np.count_nonzero(steps != 1) == 2  # at the two restarts, and nowhere else
    assert recording.montage["emg"].sfreq == 1000
    assert "no signal from the amplifier" in {
        row["reason"] for row in rows_of(therapist.folder / "trials.tsv")
    }


def test_bursts_are_no_loss_and_a_dropped_one_is_a_gap_in_the_record(tmp_path):
    def with_nans(samples, numbers):
        counted(samples, numbers)
        samples[numbers % 200 == 0, :3] = np.nan

    with (
        Amplifier("wireless", CHANNELS, burst=0.5, shape=with_nans) as amplifier,
        session_on(tmp_path, "rig.streams.eeg.latency=200 ms") as therapist,
    ):
        amplifier.drop_next = True
        wait_for(lambda: not amplifier.drop_next)
        therapist.hears_again("affected")
        therapist.hears_again("affected")
    session = therapist.folder
    track = read_session_xdf(session / "recording.xdf").tracks[0]
    (before,) = np.flatnonzero(np.diff(track.samples[:, -1]) != 1)
    lost = (track.samples[before + 1, -1] - track.samples[before, -1]) / 250
    (gap,) = (event for event in events_of(session, "gap") if event.data["signal"] == "emg")
    assert gap.data["duration"] == pytest.approx(lost, abs=0.05)
    assert gap.time == pytest.approx(track.times[before] - 0.2)
    valid = [row for row in rows_of(session / "trials.tsv") if row["valid"] == "true"]
    assert len(valid) >= 3 and all(5 < float(row["affected_uv"]) < 12 for row in valid)
    gaps = [a for a in api.read_recording(session).annotations if a["description"] == "BAD_gap"]
    assert max(a["duration"] for a in gaps) == pytest.approx(lost, abs=0.1)


def test_a_live_session_is_resumed_on_its_old_clock_with_an_amplifier_that_restarted(tmp_path):
    with Amplifier("amp", CHANNELS), session_on(tmp_path) as first:
        pass
    time.sleep(1.5)  # longer than a clock may be off without being corrected
    with Amplifier("amp", CHANNELS), session_on(tmp_path, resume=True) as second:
        assert not any("timestamps" in message for message in second.told)
    assert first.folder == second.folder
    recording = read_session_xdf(second.folder / "recording.xdf")
    times, (resumed,) = recording.tracks[0].times, events_of(second.folder, "resume")
    assert (np.diff(times) > 0).all()
    assert times[np.diff(times).argmax() + 1] == pytest.approx(resumed.time, abs=0.7)
    valid = [
        row["trial"] for row in rows_of(second.folder / "trials.tsv") if row["valid"] == "true"
    ]
    assert valid[:2] == ["1", "2"]


def test_a_dead_electrode_that_scores_rest_on_is_refused_before_the_start(cli, tmp_path):
    def railed(samples, _):
        samples[:, 1] = 187_500

    options = ("--rig", "lsl", "--display", "none")
    with Amplifier("amp", CHANNELS, shape=railed):
        said = cli("run", write(tmp_path / "p.yaml", RESTS), *PATIENT, *options, expect=2).err
    assert "FCR_L: at the amplifier's limit, check that it sticks" in said
    assert not (tmp_path / "data").exists()


@needs("gcc", "pulseaudio", "pactl")
def test_the_motor_stops_for_a_full_disk_a_lost_sound_card_and_a_freeze(sound_server, tmp_path):
    def survives(begin, end, words):
        wait_for(lambda: board.on)
        begin()
        wait_for(lambda: not board.on)
        assert np.diff(board.spans()[-1]) < 7.5  # it would have ended by itself after 8 s
        end()
        assert any(words in line for line in run.stderr)
        assert any("Going on" in line for line in run.stderr)

    def suspend_sink(state):
        subprocess.run(["pactl", "suspend-sink", "room", state], env=sound_server, check=True)

    def largest_file(size):
        psutil.Process(run.pid).rlimit(psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY))

    def thaw():
        time.sleep(2.5)
        run.send_signal(signal.SIGCONT)

    with emulated_board() as board:
        rig = f"extends: simulated\nvibrator: {json.dumps(board.rig_section)}"
        options = ("--rig", write(tmp_path / "rig.yaml", rig), "--display", "none", "--no-report")
        protocol = write(tmp_path / "p.yaml", BUZZES)
        with ideomotor(
            "run", protocol, *PATIENT, *options, "--data", tmp_path, env=sound_server
        ) as run:
            session = await_session(tmp_path, run)
            survives(
                lambda: largest_file((session / "recording.xdf").stat().st_size + 101),
                lambda: largest_file(psutil.RLIM_INFINITY),
                "Paused: the recording cannot be written",
            )
            survives(lambda: suspend_sink("1"), lambda: suspend_sink("0"), "sound card does not")
            survives(lambda: run.send_signal(signal.SIGSTOP), thaw, "Paused: the picture froze")
            run.terminate()
            run.communicate(timeout=60)
    assert json_of(session / "session.json")["status"] == "stopped"
    rows = rows_of(session / "trials.tsv")
    assert len(rows) >= 4 and {row["valid"] for row in rows} == {"false"}
    (track,) = read_session_xdf(session / "recording.xdf").tracks
    np.testing.assert_allclose(np.diff(track.times), 1 / 250, atol=1e-6)
    assert track.times[-1] > events_of(session, "resume")[-1].time - 0.5
