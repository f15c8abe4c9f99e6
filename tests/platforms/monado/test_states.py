"""The session's states. What Monado cannot bring about is slipped into its answers."""

import ctypes
import time

import pytest

from foundation.errors import SessionEndedError, UserError
from foundation.events import FrameCount, HeadPose, Recentre, of_kind
from game.displays.openxr_library import opengl, xr
from game.view import View
from tests.support.headsets import headset, pose
from tests.support.sessions import wait_for

REFRESH = 0.016  # seconds, of the remote headset


@pytest.fixture
def display(monado):
    with headset("openxr") as opened:
        opened.events = []
        opened.report_to(opened.events.append)
        draw_until(opened, lambda: not opened.fault)
        yield opened


@pytest.fixture
def slip_in(monkeypatch):
    def poll_event(instance, original=xr.poll_event):
        return waiting.pop(0) if waiting else original(instance)

    def add(event):
        waiting.append(xr.EventDataBuffer())
        ctypes.memmove(ctypes.byref(waiting[-1]), ctypes.byref(event), ctypes.sizeof(event))

    waiting = []
    monkeypatch.setattr(xr, "poll_event", poll_event)
    return add


def draw(display):
    display.draw(View("black"))
    return display.fault


def draw_until(display, condition):
    wait_for(lambda: [draw(display), condition()][1])


def test_the_validation_layer_does_complain_of_a_mistake(display, complaints):
    with pytest.raises(xr.ValidationFailureError):
        xr.wait_frame(display._runtime._session, xr.FrameWaitInfo(type=xr.StructureType.VIEW))
    assert complaints()


def test_a_headset_that_is_off_is_a_fault_until_it_is_on_again(display, slip_in):
    slip_in(xr.EventDataUserPresenceChangedEXT(is_user_present=False))
    assert "the headset is off" in draw(display)
    slip_in(xr.EventDataBaseHeader(type=1_999_999_999))  # of a later version
    assert "the headset is off" in draw(display)
    slip_in(xr.EventDataUserPresenceChangedEXT(is_user_present=True))
    assert not draw(display)


@pytest.mark.parametrize("flags", [0b0011, 0b0111, 0], ids=["guessed", "turning only", "unknown"])
def test_lost_tracking_is_a_fault_and_no_pose_is_recorded(display, monkeypatch, flags):
    def locate_space(*arguments, original=xr.locate_space):
        return xr.SpaceLocation(flags, original(*arguments).pose)

    with monkeypatch.context() as patch:
        patch.setattr(xr, "locate_space", locate_space)
        assert "lost tracking" in draw(display)
        display.events.clear()
        draw_until(display, lambda: len(of_kind(display.events, FrameCount)) > 1)
        assert not of_kind(display.events, HeadPose)
    assert not draw(display)
    draw_until(display, lambda: of_kind(display.events, HeadPose))


def test_a_session_that_the_runtime_stops_waits_and_one_that_it_quits_ends(display, monkeypatch):
    def poll_event(instance, original=xr.poll_event):
        if stopped:
            raise xr.EventUnavailable
        return original(instance)

    def end_session(session, original=xr.end_session):
        stopped.append(original(session))

    stopped = []
    monkeypatch.setattr(xr, "poll_event", poll_event)
    monkeypatch.setattr(xr, "end_session", end_session)
    xr.request_exit_session(display._runtime._session)
    draw_until(display, lambda: stopped)
    assert all("asleep" in draw(display) for _ in range(3))
    stopped.clear()
    with pytest.raises(SessionEndedError, match="told Ideomotor to quit"):
        draw_until(display, bool)


@pytest.mark.parametrize(
    ("event", "reason"),
    [
        (xr.EventDataInstanceLossPending(), "was closed"),
        (xr.EventDataSessionStateChanged(state=xr.SessionState.LOSS_PENDING), "lost the headset"),
    ],
)
def test_a_loss_that_is_announced_ends_the_session(display, slip_in, event, reason):
    slip_in(event)
    with pytest.raises(SessionEndedError, match=reason):
        draw(display)


def test_the_pose_is_recorded_and_the_runtimes_own_recentring_is_followed(display, monado):
    def recorded(*turn_and_place):
        poses = of_kind(display.events, HeadPose)
        return poses and [*poses[-1].turn, *poses[-1].place] == pytest.approx(
            turn_and_place, abs=0.02
        )

    # The head starts at a height of 1.6 m.
    monado.place_head(pose(30, -20, -5, (0.1, 1.65, -0.2)))
    draw_until(display, lambda: recorded(30, -20, 5, 0.1, 0.2, 0.05))
    monado.recentre()
    draw_until(display, lambda: of_kind(display.events, Recentre) and recorded(*[0] * 6))


def test_refreshes_for_which_no_frame_was_asked_count_as_dropped(display, monkeypatch):
    def wait_frame(session, original=xr.wait_frame):
        frames.append(original(session))
        return frames[-1]

    def count_frame(_, dropped):
        counted.append(dropped)

    frames, counted = [], []
    monkeypatch.setattr(xr, "wait_frame", wait_frame)
    monkeypatch.setattr(display._log, "count_frame", count_frame)
    draw(display)
    time.sleep(1)
    draw(display)
    seconds = (frames[1].predicted_display_time - frames[0].predicted_display_time) / 1e9
    assert seconds > 0.5
    assert counted[1] + 1 == pytest.approx(seconds / REFRESH, abs=1)


def test_a_context_on_another_graphics_card_says_what_to_do(monado, monkeypatch):
    def refuse(*_):
        raise xr.GraphicsDeviceInvalidError

    monkeypatch.setattr(xr, "create_session", refuse)
    with pytest.raises(UserError, match=r"OpenXR .* plugged into the graphics card"):
        headset("openxr")


def test_each_frame_is_flushed_after_its_end(display, monkeypatch):
    def end_frame(*arguments, original=xr.end_frame):
        calls.append(original(*arguments) or "end")

    calls = []
    monkeypatch.setattr(xr, "end_frame", end_frame)
    monkeypatch.setattr(opengl.GL, "glFlush", lambda: calls.append("flush"))
    draw(display)
    assert calls == ["end", "flush"]
