"""SteamVR, through OpenVR."""

import openvr
import panda3d.core as p3d
from openvr import error_code

from foundation.clock import Clock
from foundation.errors import SessionEndedError, UserError
from game.displays.graphics import FAR, NEAR
from game.displays.runtime import (
    TAKEN_OFF,
    UNFOCUSED,
    UNTRACKED,
    Eye,
    Runtime,
    from_y_up,
    graphics_card_advice,
)

_EYES = (openvr.Eye_Left, openvr.Eye_Right)
_HEAD = openvr.k_unTrackedDeviceIndex_Hmd
_ACTIVE = openvr.k_EDeviceActivityLevel_UserInteraction
# The second follows half a second of stillness, and a patient lies still.
_IN_USE = (_ACTIVE, openvr.k_EDeviceActivityLevel_UserInteraction_Timeout)
_TRYING = 2.0  # seconds


class OpenVR(Runtime):
    def __init__(self, clock: Clock, *, wear_sensor: bool) -> None:
        super().__init__(clock, wear_sensor=wear_sensor)
        try:
            self._system = openvr.init(openvr.VRApplication_Scene)
            self._compositor = openvr.VRCompositor()
            self._period = 1 / self._property(openvr.Prop_DisplayFrequency_Float)
            self._to_photons = self._property(openvr.Prop_SecondsFromVsyncToPhotons_Float)
        except error_code.OpenVRError as error:
            openvr.shutdown()
            raise UserError(_advice(type(error).__name__)) from None
        self.size = self._system.getRecommendedRenderTargetSize()
        self._read_eyes()
        self._activity = self._system.getTrackedDeviceActivityLevel(_HEAD)
        self._sensor_is_bare = False
        self._dashboard = False
        self._has_focus = True
        self._refused = False  # the last frame, for lack of the focus
        self._frame_is_open = False
        self._poses = (openvr.TrackedDevicePose_t * 1)()
        self._event = openvr.VREvent_t()
        self._timed_frame = -1

    @property
    def fault(self) -> str:
        if self._refused or not self._has_focus:
            return UNFOCUSED
        if self._dashboard:
            return "the SteamVR dashboard is open; close it with the system button"
        if self._wear_sensor and (self._sensor_is_bare or self._activity not in _IN_USE):
            return TAKEN_OFF
        return "" if self.tracked else UNTRACKED

    def try_out(self) -> tuple[bool, str]:
        deadline = self._clock.now() + _TRYING
        self.wait_for_frame()
        while self.fault and self._clock.now() < deadline:
            self._clock.wait_until(self._clock.now() + 0.05)
            self.wait_for_frame()
        if self.fault:
            return False, f"SteamVR runs, but {self.fault}."
        return True, "SteamVR runs, and the headset is worn and tracked."

    def start(self) -> None:
        self.wait_for_frame()

    def wait_for_frame(self) -> None:
        self._take_events()
        self._read_activity()
        try:
            self._compositor.waitGetPoses(self._poses, None)
        except error_code.CompositorError_DoNotHaveFocus:
            self._has_focus = self._frame_is_open = self.tracked = False
            return
        except error_code.OpenVRError as error:
            raise SessionEndedError(
                f"SteamVR stopped answering ({type(error).__name__})."
            ) from None
        self._has_focus = self._frame_is_open = True
        pose = self._poses[0]
        valid = bool(pose.bPoseIsValid and pose.bDeviceIsConnected)
        # A pose stays valid for a second or two of drift after tracking is lost.
        self.tracked = valid and pose.eTrackingResult == openvr.TrackingResult_Running_OK
        if valid:
            self.head = _as_panda(pose.mDeviceToAbsoluteTracking)
        _, since_vsync, _ = self._system.getTimeSinceLastVsync()
        # The runtime lets a frame start just before a v-sync, to be shown at the one after it.
        periods = 2 if since_vsync > self._period / 2 else 1
        self._scanout = self._clock.now() - since_vsync + periods * self._period

    def submit(self, textures: list[int]) -> None:
        from game.displays import opengl  # not above, since `try_out` must work without OpenGL

        if not self._frame_is_open:
            return
        self._frame_is_open = self._refused = False
        try:
            for eye, name in zip(_EYES, textures, strict=True):
                # The shaders encode to sRGB themselves.
                texture = openvr.Texture_t(name, openvr.TextureType_OpenGL, openvr.ColorSpace_Gamma)
                self._compositor.submit(eye, texture)
        except error_code.CompositorError_DoNotHaveFocus:
            self._refused = True
        except error_code.OpenVRError as error:
            raise SessionEndedError(
                f"SteamVR refused the picture ({type(error).__name__}). {graphics_card_advice()}"
            ) from None
        opengl.flush()  # or the driver may keep the frame back while we wait for the next

    def newly_dropped_frames(self) -> int:
        known, timing = self._compositor.getFrameTiming(1)  # the newest is not complete yet
        if not known or timing.m_nFrameIndex == self._timed_frame:
            return 0
        self._timed_frame = timing.m_nFrameIndex
        return max(timing.m_nNumDroppedFrames, timing.m_nNumFramePresents - 1)

    def close(self) -> None:
        openvr.shutdown()

    def _property(self, key: int) -> float:
        return self._system.getFloatTrackedDeviceProperty(_HEAD, key)

    def _read_eyes(self) -> None:
        def read(eye: int) -> Eye:
            x, y, *_ = self._system.getProjectionMatrix(eye, NEAR, FAR).m
            field = ((x[2] - 1) / x[0], (x[2] + 1) / x[0], (y[2] - 1) / y[1], (y[2] + 1) / y[1])
            return Eye(_as_panda(self._system.getEyeToHeadTransform(eye)), field)

        self.eyes = tuple(map(read, _EYES))

    def _read_activity(self) -> None:
        """Polled, because some of its changes come with no event."""
        before, self._activity = self._activity, self._system.getTrackedDeviceActivityLevel(_HEAD)
        if self._activity == _ACTIVE != before or self._dashboard or not self._has_focus:
            self._sensor_is_bare = False  # its event may have gone to whatever is in front

    def _take_events(self) -> None:
        event = self._event
        while self._system.pollNextEvent(event):
            match kind := event.eventType:
                case openvr.VREvent_Quit:
                    self._system.acknowledgeQuit_Exiting()
                    raise SessionEndedError("SteamVR was closed.")
                case openvr.VREvent_DashboardActivated | openvr.VREvent_DashboardDeactivated:
                    self._dashboard = kind == openvr.VREvent_DashboardActivated
                case openvr.VREvent_IpdChanged | openvr.VREvent_LensDistortionChanged:
                    self._read_eyes()
                # The proximity sensor tells at once; the activity falls only seconds later.
                case openvr.VREvent_ButtonPress | openvr.VREvent_ButtonUnpress if (
                    event.trackedDeviceIndex == _HEAD
                    and event.data.controller.button == openvr.k_EButton_ProximitySensor
                ):
                    self._sensor_is_bare = kind == openvr.VREvent_ButtonUnpress


def _as_panda(matrix: openvr.HmdMatrix34_t) -> p3d.Mat4:
    x, y, z = matrix.m
    return from_y_up(
        p3d.Mat4(x[0], y[0], z[0], 0, x[1], y[1], z[1], 0, x[2], y[2], z[2], 0, x[3], y[3], z[3], 1)
    )


def _advice(error: str) -> str:
    if "HmdNotFound" in error:
        what = "SteamVR finds no headset. Check its cables and the power of its link box"
    elif "NotFound" in error or "InstallationCorrupt" in error:
        what = "SteamVR is not installed. Install Steam, then SteamVR from it, and start it once"
    else:
        what = "SteamVR does not start. Start it by hand and follow its messages"
    return f"{what}; or use --display window. (OpenVR says: {error}.)"
