"""The pyserial driver against the compiled firmware."""

import os
import sys
import threading
from contextlib import closing

import pytest

from devices.vibrators import board as board_module
from devices.vibrators import motor
from devices.vibrators.calibration import run_motor
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import NO_ANSWER, open_vibrator
from foundation.clock import RealClock, VirtualClock
from foundation.errors import UserError
from tests.support.firmware import emulated_board, needs_firmware
from tests.support.sessions import process, wait_for

pytestmark = needs_firmware

HOST = """
import json, sys, time
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import open_vibrator
from foundation.clock import RealClock

clock = RealClock()
vibrator = open_vibrator(VibratorSpec.model_validate_json(sys.argv[1]), clock)
vibrator.vibrate(180, 10, clock.now())
time.sleep(60)
"""


@pytest.fixture
def board():
    with emulated_board(first_millis=2**32 - 600) as board:  # its clock wraps in every test
        yield board


@pytest.fixture
def clock():
    return RealClock()


@pytest.fixture
def events():
    return []


@pytest.fixture
def vibrator(board, clock, events):
    with closing(open_vibrator(spec_of(board), clock)) as vibrator:
        vibrator.post = events.append
        yield vibrator


def spec_of(board, **changes):
    return VibratorSpec.model_validate(board.rig_section | changes)


def story(events):
    return [event.data.get("reason", "on") for event in events]


def start_long_burst(vibrator, clock, events):
    vibrator.vibrate(100, 10, clock.now())
    wait_for(lambda: events, 10)


def test_bursts_run_at_the_calibrated_duty_and_are_logged_when_the_motor_switched(
    board, vibrator, clock, events
):
    zero = clock.now() + 0.2
    vibrator.vibrate(80, 0.5, zero)
    vibrator.vibrate(180, 0.4, zero + 0.5)
    vibrator.vibrate(200, 0.4, zero + 1.1)
    wait_for(lambda: len(events) == 6, 10)
    assert story(events) == ["on", "done"] * 3
    starts = [switch for switch in board.switches() if switch.duty]
    assert [switch.duty for switch in starts] == [0.3, 0.72, 0.8]
    for event, switch in zip(events[::2], starts, strict=True):
        assert event.time == pytest.approx(switch.time, abs=0.005)
        assert -0.002 < switch.time - event.data["due"] < 0.15
    on, off = board.spans()[-1]
    assert off - on == pytest.approx(events[-2].data["duration"], abs=0.001)
    assert events[-1].time == pytest.approx(off, abs=0.005)


def test_stop_from_another_thread_switches_off_and_cancels(board, vibrator, clock, events):
    start_long_burst(vibrator, clock, events)
    cancelled = clock.now() + 0.5
    vibrator.vibrate(80, 1, cancelled)
    threading.Thread(target=vibrator.stop).start()
    clock.wait_until(cancelled + 0.2)
    assert story(events) == ["on", "stopped"]
    assert len(board.spans()) == 1 and not board.on


def test_closing_switches_off_first_and_frees_the_port(board, vibrator, clock, events):
    start_long_burst(vibrator, clock, events)
    with pytest.raises(UserError, match="Another program"):
        open_vibrator(spec_of(board), clock)
    vibrator.close()
    assert not board.on and story(events) == ["on", "stopped"]
    vibrator.close()
    open_vibrator(spec_of(board), clock).close()


def test_the_firmware_stops_within_300_ms_of_a_killed_host(board):
    with process(sys.executable, "-c", HOST, spec_of(board).model_dump_json()) as host:
        wait_for(lambda: board.on or host.poll() is not None)
        clock = RealClock()
        clock.wait_until(clock.now() + 0.5)
        assert board.on, "the heartbeat should have kept it running"
        host.kill()
        host.wait()
        dead = clock.now()
    wait_for(board.spans, 5)
    off = board.switches()[-1]
    print(f"off {off.silent_for} s after the last byte, {off.time - dead:.3f} s after the kill")
    assert off.silent_for <= 0.3
    assert off.time - dead <= 0.3


def test_a_replug_is_a_fault_that_clears_and_restarts_nothing(board, vibrator, clock, events):
    start_long_burst(vibrator, clock, events)
    board.unplug()
    assert wait_for(lambda: vibrator.fault, 10) == NO_ANSWER
    vibrator.vibrate(80, 8, clock.now())
    board.plug_in()
    wait_for(lambda: not vibrator.fault, 10)
    vibrator.vibrate(80, 0.3, clock.now() + 0.1)
    wait_for(lambda: len(events) == 5, 10)
    assert story(events) == ["on", "fault", "fault", "on", "done"]
    assert events[2].data["skipped"] and len(board.spans()) == 2


def test_a_board_that_hangs_is_a_fault_until_it_answers(board, vibrator, clock, events):
    with board.frozen():
        vibrator.vibrate(80, 5, clock.now())
        wait_for(lambda: vibrator.fault, 10)
    wait_for(lambda: not vibrator.fault, 10)
    assert story(events) == ["fault"] and not board.on


def test_a_board_that_restarts_is_noticed(board, vibrator, clock, events):
    start_long_burst(vibrator, clock, events)
    board.restart()
    wait_for(lambda: len(events) == 2 and not vibrator.fault, 10)
    assert story(events) == ["on", "fault"] and not board.on


def test_noise_on_the_line_ends_the_burst_and_the_log_says_why(board, vibrator, clock, events):
    start_long_burst(vibrator, clock, events)
    line = os.open(board.port, os.O_WRONLY | os.O_NOCTTY)
    os.write(line, b"\xff\x00noise\n")
    os.close(line)
    wait_for(lambda: len(events) == 2, 10)
    assert story(events) == ["on", "garbled"] and not board.on


def test_a_failure_in_the_driver_switches_off(board, vibrator, clock, monkeypatch):
    failures = []
    monkeypatch.setattr(threading, "excepthook", failures.append)
    vibrator.post = lambda event: 1 / 0
    vibrator.vibrate(80, 10, clock.now())
    wait_for(lambda: failures and board.spans(), 10)
    assert vibrator.fault and board.switches()[-1].silent_for == 0


def test_the_rigs_stricter_limit_cuts_a_burst(board, clock, events):
    with closing(open_vibrator(spec_of(board, longest_burst="0.2 s"), clock)) as vibrator:
        vibrator.post = events.append
        vibrator.vibrate(80, 5, clock.now())
        wait_for(lambda: len(events) == 2, 10)
    ((on, off),) = board.spans()
    assert story(events) == ["on", "limit"] and off - on == pytest.approx(0.2)


def test_what_cannot_be_opened_says_why(board, clock, monkeypatch):
    with pytest.raises(UserError, match="Leave out --fast"):
        open_vibrator(spec_of(board), VirtualClock())
    with pytest.raises(UserError, match=r"Plug it in, or correct the rig's vibrator\.port"):
        open_vibrator(spec_of(board, port=board.port + "-absent"), clock)
    monkeypatch.setattr(board_module, "VERSION", 2)
    with pytest.raises(UserError, match="speaks version 1"):
        open_vibrator(spec_of(board), clock)
    monkeypatch.setattr(motor, "_FIRST_PATIENCE", 0.2)
    with board.frozen(), pytest.raises(UserError, match="answers as a vibrator"):
        open_vibrator(spec_of(board), clock)


def test_calibration_runs_one_duty_within_the_limits(board):
    with pytest.raises(UserError, match="1% to 80%"):
        run_motor(board.port, 0.9, 0.3)
    run_motor(board.port, 0.55, 0.3)
    assert [switch.duty for switch in board.switches()] == [0.55, 0]
