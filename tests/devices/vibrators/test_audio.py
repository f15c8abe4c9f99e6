"""The transducer's signal: computed, and captured from a PulseAudio sink with no speaker."""

import json
import subprocess
import sys

import numpy as np
import pytest
from scipy import signal

from devices.vibrators.audio import Tone
from devices.vibrators.limits import Exposure
from devices.vibrators.schedule import Burst, Schedule
from tests.support.sessions import needs, process

RATE = 44_100
# PortAudio reads its environment once, so each test plays from a process of its own.
PLAYER = """
import json, subprocess
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import open_vibrator
from foundation.clock import RealClock
from tests.support.sessions import wait_for

clock, events = RealClock(), []
vibrator = open_vibrator(VibratorSpec(kind="audio", device="default", level="40%"), clock)
vibrator.post = events.append
{}
vibrator.close()
clock.wait_until(clock.now() + 0.3)
print(json.dumps([[event.time, event.data.get("reason", "on")] for event in events]))
"""
TWO_BURSTS = """
zero = clock.now() + 0.5
vibrator.vibrate(180, 1, zero)
vibrator.vibrate(80, 9, zero + 1.4)
clock.wait_until(zero + 2.4)
vibrator.stop()
clock.wait_until(zero + 3)
"""
LOST_CARD = """
vibrator.vibrate(80, 9, clock.now())
wait_for(lambda: events, 10)
subprocess.run(["pactl", "suspend-sink", "room", "1"], check=True)
wait_for(lambda: vibrator.fault, 10)
subprocess.run(["pactl", "suspend-sink", "room", "0"], check=True)
wait_for(lambda: not vibrator.fault, 20)
vibrator.vibrate(80, 9, clock.now())
wait_for(lambda: len(events) == 3, 10)
"""


def play(steps, env):
    command = [sys.executable, "-c", PLAYER.format(steps)]
    run = subprocess.run(command, env=env, capture_output=True, text=True, timeout=90)
    assert run.returncode == 0 and "Traceback" not in run.stderr, run.stderr
    return zip(*json.loads(run.stdout), strict=True)


def frequency_of(samples):
    """From the usual length of a cycle, which a gap in a busy machine's sound leaves alone."""
    before = np.flatnonzero((samples[:-1] < 0) & (samples[1:] >= 0))
    crossings = before + samples[before] / (samples[before] - samples[before + 1])
    return RATE / np.median(np.diff(crossings))


def test_bursts_join_without_a_gap_or_a_click_and_end_in_silence():
    schedule, tone = Schedule(Exposure(10, 0.6)), Tone(RATE, 0.5)
    schedule.add(Burst(180, 0.503, 0.1), 0)
    schedule.add(Burst(80, 0.5, 0.603), 0)
    blocks = np.ones((120, 512), np.float32)
    for number, block in enumerate(blocks):
        begins = number * 512 / RATE
        tone.fill(block, begins, schedule.advance(begins, begins + 512 / RATE))
    sound = blocks.ravel()
    assert np.flatnonzero(sound)[[0, -1]] / RATE == pytest.approx([0.1, 1.108], abs=1e-4)
    assert np.abs(np.diff(sound)).max() < 1.05 * 0.5 * 2 * np.pi * 180 / RATE
    assert np.abs(signal.hilbert(sound))[RATE // 5 : RATE].min() > 0.35


@needs("pulseaudio", "parec")
def test_the_captured_output_has_the_frequency_level_and_length_that_were_logged(
    sound_server, tmp_path
):
    capture = (
        f"parec -d room.monitor --format=float32le --channels=1 --rate={RATE} --latency-msec=20"
    )
    with (
        (tmp_path / "heard").open("wb") as file,
        process(*capture.split(), env=sound_server, stdout=file),
    ):
        times, story = play(TWO_BURSTS, sound_server)
    assert story == ("on", "done", "on", "stopped")
    heard = np.fromfile(tmp_path / "heard", np.float32).astype(float)
    loud = np.flatnonzero(np.abs(heard) > 0.05)
    rest = np.argmax(np.diff(loud))
    edges = loud[[0, rest, rest + 1, -1]]
    found = [frequency_of(heard[start:end]) for start, end in edges.reshape(2, 2)]
    errors = np.diff(edges) / RATE - np.diff(times)
    print("Hz:", found, "errors of lengths, ms:", np.round(1000 * errors, 1))
    assert found == pytest.approx([180, 80], abs=0.05)
    assert np.abs(heard).max() == pytest.approx(0.4, abs=0.01)
    assert np.median(np.abs(errors)) < 0.03


@needs("pulseaudio", "pactl")
def test_a_card_that_stops_playing_is_a_fault_until_it_plays_again(sound_server):
    _, story = play(LOST_CARD, sound_server)
    assert story == ("on", "fault", "on", "stopped")
