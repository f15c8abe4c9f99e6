import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openvr
import pytest
from PIL import ImageGrab, ImageStat

from devices.rig import load_rig
from foundation.clock import RealClock
from foundation.errors import SessionEndedError
from game.displays import opengl
from game.displays import runtime as any_runtime
from game.presenting.presenter import Presenter
from game.view import Limb, View
from ideomotor import read_recording
from ideomotor.readiness.checks import check_headset
from ideomotor.session.opening import equipment
from tests.support import stand_in_vr as vr
from tests.support.headsets import add_spot, centre_of_light, headset, place_in_picture, pose
from tests.support.sessions import (
    PATIENT,
    await_session,
    events_of,
    json_of,
    needs,
    process,
    rows_of,
    wait_for,
    write,
)

pytestmark = needs("gcc")
EYES = (openvr.Eye_Left, openvr.Eye_Right)
PROTOCOL = """
conditions:
  look:
    phases:
      look: {lasts: 1.5 s, show: cross}
blocks: {main: {trials: {look: 2}}}
"""


@pytest.fixture(scope="module")
def runtime_env(tmp_path_factory):
    return vr.build_runtime(tmp_path_factory.mktemp("runtime"))


@pytest.fixture
def runtime(runtime_env, monkeypatch):
    for key, value in runtime_env.items():
        monkeypatch.setenv(key, value)
    return vr.StandIn(runtime_env["VR_OVERRIDE"])


def misses(runtime, point, head):
    """For each eye, the distance in pixels from the submitted spot to where it belongs."""
    found = []
    for eye in EYES:
        expected = place_in_picture(point, head @ runtime.eye_pose(eye), vr.FIELDS[eye], vr.SIZE)
        found.append(np.linalg.norm(centre_of_light(runtime.pictures[eye]) - expected))
    return found


@pytest.mark.parametrize("place", [(0.1, 0.4, -0.15), (-0.9, 3.0, 1.1)])
def test_a_known_point_lands_in_place_in_each_eye_of_every_frame(runtime, place):
    # The head jumps at every frame, so a stale eye would miss by many pixels.
    heads = [
        pose(),
        pose(12, -8, 5, (0.03, 0, 0.02)),
        pose(-10, 9, -7),
        pose(4, 14, 0, (0, -0.05, 0)),
    ]
    given = []

    def move():
        runtime.head = heads[len(given) % len(heads)]
        given.append(runtime.head)

    runtime.on_frame = move
    with headset("vr") as display:
        point = add_spot(display, *place)
        for frame in range(6):
            display.draw(View("black"))
            assert max(misses(runtime, point, given[frame])) < 0.5
        partly_lit = (runtime.pictures[0] > 20) & (runtime.pictures[0] < 235)
        assert partly_lit.any(), "the spot's edges are not smoothed"
    assert runtime.submitted == [
        (frame, eye, openvr.TextureType_OpenGL, openvr.ColorSpace_Gamma)
        for frame in range(1, 7)
        for eye in EYES
    ]
    assert not runtime.running


def test_a_changed_lens_distance_is_followed(runtime):
    with headset("vr") as display:
        point = add_spot(display, 0, 0.2, 0)
        runtime.ipd = 0.074
        runtime.send(openvr.VREvent_IpdChanged)
        for _ in range(2):
            display.draw(View("black"))
        assert max(misses(runtime, point, pose())) < 0.5


def test_recentring_shows_a_lying_patient_what_a_sitting_one_sees(runtime):
    def look(head):
        runtime.head = head
        for _ in range(2):
            display.draw(View("basketball", "raise", 0.5, limb=Limb(along=0.5), guide=1))
        return np.stack([runtime.pictures[eye] for eye in EYES]).astype(float)

    runtime.head = sitting = pose(at=(0, 1.2, 0))
    lying = pose(140, 88, 10, (1.5, 0.7, -2))
    with headset("vr", "basketball") as display:
        ahead, turned = look(sitting), look(sitting @ pose(yaw=30))
        assert np.abs(look(lying) - ahead).mean() > 20
        display.recentre()
        assert np.abs(look(lying) - ahead).mean() < 0.1
        np.testing.assert_array_equal(np.asarray(display.picture()), runtime.pictures[0][::-1])
        assert np.abs(look(lying @ pose(yaw=30)) - turned).mean() < 0.1
    assert np.abs(turned - ahead).mean() > 10


@pytest.fixture
def run_in_vr(cli, runtime, tmp_path):
    def run(trouble=None, relief=None, expect=0):
        """The trouble starts half a second into the session, and lasts as long."""
        clock, began = RealClock(), []
        actions = [(0.5, trouble), (1.0, relief)]

        def act():
            if not began and list(tmp_path.glob("data/patients/*/sessions/[!.]*")):
                began.append(clock.now())
            if began and actions and clock.now() > began[0] + actions[0][0]:
                (actions.pop(0)[1] or id)(runtime)

        if trouble:
            runtime.on_frame = act
        path = write(tmp_path / "p.yaml", PROTOCOL)
        options = ("--rig", "simulated", "--display", "vr", "--no-report")
        return cli("run", path, *PATIENT, *options, expect=expect)

    return run


def sends(*event):
    return lambda runtime: runtime.send(*event)


def sets(name, value):
    return lambda runtime: setattr(runtime, name, value)


PROXIMITY = (0, openvr.k_EButton_ProximitySensor)
ACTIVE = openvr.k_EDeviceActivityLevel_UserInteraction
STILL = openvr.k_EDeviceActivityLevel_UserInteraction_Timeout
IDLE = openvr.k_EDeviceActivityLevel_Idle
PAUSES = {
    "is off": (sets("activity", IDLE), sets("activity", ACTIVE)),
    "headset is off": (
        sends(openvr.VREvent_ButtonUnpress, *PROXIMITY),
        sends(openvr.VREvent_ButtonPress, *PROXIMITY),
    ),
    "dashboard": (
        sends(openvr.VREvent_DashboardActivated),
        sends(openvr.VREvent_DashboardDeactivated),
    ),
    "lost tracking": (sets("pose_is_valid", False), sets("pose_is_valid", True)),
    "has lost tracking": (  # and drifts, with a pose that is still called valid
        sets("tracking", openvr.TrackingResult_Running_OutOfRange),
        sets("tracking", openvr.TrackingResult_Running_OK),
    ),
    "another program has": (
        sets("submit_error", openvr.VRCompositorError_DoNotHaveFocus),
        sets("submit_error", 0),
    ),
    "another program": (
        sets("wait_error", openvr.VRCompositorError_DoNotHaveFocus),
        sets("wait_error", 0),
    ),
}


@pytest.mark.parametrize("reason", PAUSES)
def test_a_fault_pauses_and_voids_the_trial_which_is_then_repeated(run_in_vr, reason):
    rows = rows_of(run_in_vr(*PAUSES[reason]).path / "trials.tsv")
    assert [(row["trial"], row["valid"]) for row in rows] == [
        ("1", "false"),
        ("1", "true"),
        ("2", "true"),
    ]
    assert reason in rows[0]["reason"]


@pytest.mark.parametrize(
    ("trouble", "reason"),
    [
        (sends(openvr.VREvent_Quit), "SteamVR was closed"),
        (sets("submit_error", openvr.VRCompositorError_TextureIsOnWrongDevice), "graphics card"),
    ],
)
def test_a_runtime_that_quits_or_refuses_ends_the_session_with_its_data(
    run_in_vr, runtime, cli, trouble, reason
):
    run = run_in_vr(trouble, expect=1)
    assert reason in run.err
    assert runtime.quit_acknowledged == ("closed" in reason)
    assert not runtime.running
    assert reason in cli("analyze", run.path).err
    assert json_of(run.path / "results.json")["recorded_seconds"] > 0.3


def test_cues_carry_their_photon_time_and_dropped_frames_are_logged(run_in_vr, cli):
    # A controller that is put down is no reason to pause.
    idle_controller = sends(openvr.VREvent_ButtonUnpress, 3, openvr.k_EButton_ProximitySensor)
    session = run_in_vr(sets("dropping", 3), idle_controller).path
    delays = [event.time - event.data["due"] for event in events_of(session, "phase")]
    assert len(delays) == 2
    assert min(delays) > vr.TO_PHOTONS
    assert "dropped 3 frames" in cli("analyze", session).err


SENSOR_BARE = sends(openvr.VREvent_ButtonUnpress, *PROXIMITY)
DASHBOARD = PAUSES["dashboard"]


@pytest.mark.parametrize(
    "changes",
    [
        [SENSOR_BARE, sets("activity", STILL), sets("activity", ACTIVE)],
        [SENSOR_BARE, *DASHBOARD],
        [SENSOR_BARE, *PAUSES["another program"]],
        [sets("activity", IDLE), sets("activity", STILL)],
    ],
)
def test_a_headset_that_is_put_on_again_without_an_event_counts_as_worn(runtime, changes):
    runtime.activity = STILL  # as with a patient who lies still
    with headset("vr") as display:
        faults = [display.fault]
        for change in (sets("activity", ACTIVE), *changes):
            change(runtime)
            display.draw(View("black"))
            faults.append(display.fault)
    assert faults[:2] == ["", ""] and "is off" in faults[2]
    assert all(faults[2:-1]) and not faults[-1]


def test_each_frame_is_flushed_between_its_submission_and_the_next_wait(runtime, monkeypatch):
    flushed = []
    monkeypatch.setattr(
        opengl.GL, "glFlush", lambda: flushed.append((runtime.frame, len(runtime.submitted)))
    )
    with headset("vr") as display:
        for _ in range(3):
            display.draw(View("black"))
    assert flushed == [(1, 2), (2, 4), (3, 6)]


def test_the_runtime_starts_before_any_sound_device_is_chosen(run_in_vr, runtime, monkeypatch):
    def listen(*arguments, original=equipment.SoundCard):
        running.append(runtime.running)
        return original(*arguments)

    running = []
    monkeypatch.setattr(equipment, "SoundCard", listen)
    run_in_vr(sends(openvr.VREvent_Quit), expect=1)
    assert running == [True]


def test_on_windows_a_refused_picture_names_the_graphics_settings(runtime, monkeypatch):
    windows = SimpleNamespace(platform="win32", executable="x", _base_executable="C:/Py/python.exe")
    monkeypatch.setattr(any_runtime, "sys", windows)
    runtime.submit_error = openvr.VRCompositorError_TextureIsOnWrongDevice
    advice = "Display > Graphics, add C:/Py/python.exe .* High performance"
    with headset("vr") as display, pytest.raises(SessionEndedError, match=advice):
        display.draw(View("black"))


def test_the_report_follows_a_lying_head_that_turns_away_in_one_trial(cli, runtime, tmp_path):
    def enter(presenter, step, original=Presenter.enter, **details):
        now["trial"] = step.trial
        original(presenter, step, **details)

    def move():
        runtime.head = lying @ away if now["trial"] == 2 else lying

    lying, away = pose(140, 88, 10, (1.5, 0.7, -2)), pose(-50, 10, 0, (0.03, 0.04, 0))
    now, runtime.on_frame = {"trial": None}, move
    effort = "5 s, show: hand, using: affected hand, patient: imagines"
    path = write(tmp_path / "p.yaml", PROTOCOL.replace("1.5 s, show: cross", effort))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Presenter, "enter", enter)
        session = cli("run", path, *PATIENT, "--rig", "simulated", "--display", "vr").path
    last = events_of(session, "head")[-1].what
    np.testing.assert_allclose([*last.turn, *last.place], [-50, 10, 0, 0.03, 0, 0.04], atol=0.02)
    assert last.limb[0] < -0.05  # the left hand
    still, turning = rows_of(session / "head.tsv")
    assert (float(still["limb_in_view"]), float(still["turned_degrees"])) == (1, 0)
    assert float(turning["limb_in_view"]) <= 0.5  # its first frame is from before the turn
    assert float(turning["shifted_cm"]) == pytest.approx(5, abs=0.02)
    page = (session / "report.html").read_text(encoding="utf-8")
    assert "moved during 1 of 2 efforts (trial 2), by up to 51° and 5 cm" in page
    assert "not the gaze" in page
    assert set(read_recording(session).annotations.description) == {"look/look"}


def test_the_console_gets_a_small_copy_of_what_the_eye_sees(runtime):
    with headset("vr", "hand", glimpses=True) as display:
        for _ in range(3):
            display.draw(View("hand"))
        small, eye = display.glimpse.image(), display.picture()
    band = eye.width * small.height / small.width
    middle = (0, (eye.height - band) / 2, eye.width, (eye.height + band) / 2)
    expected = np.asarray(eye.resize(small.size, box=middle), float)
    assert np.abs(np.asarray(small) - expected).mean() < 3 < expected.std()


def test_the_check_before_a_start_tells_worn_from_off(runtime):
    assert check_headset(load_rig("simulated")).grade == "good"
    runtime.activity = IDLE
    assert "the headset is off" in check_headset(load_rig("simulated")).text


def test_the_session_waits_until_the_headset_is_on(run_in_vr, runtime):
    runtime.activity = IDLE
    put_on = sets("activity", ACTIVE)
    runtime.on_frame = lambda: runtime.frame == 5 and put_on(runtime)
    run = run_in_vr()
    assert "Waiting to start: the headset is off" in run.err
    assert [row["valid"] for row in rows_of(run.path / "trials.tsv")] == ["true", "true"]


def test_no_headset_or_no_steamvr_says_what_to_do_and_makes_no_folder(
    run_in_vr, runtime, monkeypatch, tmp_path
):
    runtime.init_error = openvr.VRInitError_Init_HmdNotFound
    assert "finds no headset" in run_in_vr(expect=2).err
    monkeypatch.setenv("VR_OVERRIDE", str(tmp_path / "absent"))
    assert "Install Steam, then SteamVR" in run_in_vr(expect=2).err
    assert not (tmp_path / "data").exists()


@needs("Xvfb", "xdotool")
def test_the_mirror_shows_the_scene_and_takes_the_therapists_keys(screen, runtime_env, tmp_path):
    def press(key, until):
        subprocess.run(["xdotool", "mousemove", "640", "400", "key", key], env=env, check=True)
        return wait_for(lambda: events_of(session, until))

    env = os.environ | runtime_env | {"DISPLAY": screen}
    path = write(tmp_path / "p.yaml", PROTOCOL.replace("1.5 s, show: cross", "5 min, show: hand"))
    command = (sys.executable, "-m", vr.__name__, "run", path, *PATIENT, "--rig", "simulated")
    options = ("--display", "vr", "--data", tmp_path, "--no-report")
    with process(*command, *options, env=env, cwd=Path(__file__).parents[3]) as run:
        session = await_session(tmp_path, run)
        wait_for(lambda: len(events_of(session, "frames")) > 1)
        mirrored = ImageGrab.grab((500, 250, 900, 650), xdisplay=screen)
        press("c", until="recentre")
        press("Escape", until="end")
        _, err = run.communicate(timeout=60)
    assert run.returncode == 0, err
    assert min(ImageStat.Stat(mirrored).stddev) > 15
