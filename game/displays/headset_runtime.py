"""A thin adapter to OpenVR, in Panda3D's coordinates and on the session's clock."""

import math

import openvr
import panda3d.core as p3d
from openvr import error_code

from foundation.clock import Clock
from foundation.errors import SessionEndedError, UserError
from game.displays.graphics import FAR, NEAR

EYES = (openvr.Eye_Left, openvr.Eye_Right)
_HEAD = openvr.k_unTrackedDeviceIndex_Hmd
_TO_OPENVR = p3d.Mat4.convert_mat(p3d.CS_zup_right, p3d.CS_yup_right)
_FROM_OPENVR = p3d.Mat4.convert_mat(p3d.CS_yup_right, p3d.CS_zup_right)


def _as_panda(matrix: openvr.HmdMatrix34_t) -> p3d.Mat4:
    x, y, z = matrix.m
    rows = p3d.Mat4(
        x[0], y[0], z[0], 0, x[1], y[1], z[1], 0, x[2], y[2], z[2], 0, x[3], y[3], z[3], 1
    )
    return _TO_OPENVR * rows * _FROM_OPENVR


class Runtime:
    def __init__(self, clock: Clock, *, wear_sensor: bool) -> None:
        self._clock = clock
        try:
            self._system = openvr.init(openvr.VRApplication_Scene)
            self._compositor = openvr.VRCompositor()
            self._period = 1 / self._property(openvr.Prop_DisplayFrequency_Float)
            self._to_photons = self._property(openvr.Prop_SecondsFromVsyncToPhotons_Float)
        except error_code.OpenVRError as error:
            openvr.shutdown()
            raise UserError(_advice(type(error).__name__)) from None
        self.size: tuple[int, int] = self._system.getRecommendedRenderTargetSize()
        self.head: p3d.Mat4 | None = None  # the last pose that was tracked
        self.eyes_moved = True  # their offsets or projections must be read again
        self.has_focus = True
        activity = self._system.getTrackedDeviceActivityLevel(_HEAD)
        self._worn = activity == openvr.k_EDeviceActivityLevel_UserInteraction
        self._wear_sensor = wear_sensor
        self._dashboard = False
        self._tracked = True
        self._poses = (openvr.TrackedDevicePose_t * 1)()
        self._event = openvr.VREvent_t()
        self._next_scanout = 0.0
        self._timed_frame = -1

    @property
    def fault(self) -> str:
        if not self.has_focus:
            return "another program has the headset; close that program"
        if self._dashboard:
            return "the SteamVR dashboard is open; close it with the system button"
        if self._wear_sensor and not self._worn:
            return "the headset is off; help the patient to put it on"
        if not self._tracked:
            return "the headset has lost tracking; clear the way to its base stations or cameras"
        return ""

    def eye_to_head(self, eye: int) -> p3d.Mat4:
        return _as_panda(self._system.getEyeToHeadTransform(eye))

    def fit_lens(self, eye: int, lens: p3d.PerspectiveLens) -> None:
        x, y, *_ = self._system.getProjectionMatrix(eye, NEAR, FAR).m
        lens.set_near_far(NEAR, FAR)
        lens.set_film_size(2 / x[0], 2 / y[1])
        lens.set_focal_length(1)
        lens.set_film_offset(x[2] / x[0], y[2] / y[1])

    def wait_for_frame(self) -> None:
        """Block until the runtime wants the next frame, and learn where the head will be."""
        self._take_events()
        try:
            self._compositor.waitGetPoses(self._poses, None)
            self.has_focus = True
        except error_code.CompositorError_DoNotHaveFocus:
            self.has_focus = False
            return
        except error_code.OpenVRError as error:
            raise SessionEndedError(
                f"SteamVR stopped answering ({type(error).__name__})."
            ) from None
        pose = self._poses[0]
        self._tracked = bool(pose.bPoseIsValid and pose.bDeviceIsConnected)
        if self._tracked:
            self.head = _as_panda(pose.mDeviceToAbsoluteTracking)
        _, since_vsync, _ = self._system.getTimeSinceLastVsync()
        # The runtime lets a frame start just before a v-sync, to be shown at the one after it.
        periods = 2 if since_vsync > self._period / 2 else 1
        self._next_scanout = self._clock.now() - since_vsync + periods * self._period

    def submit(self, texture_names: list[int]) -> None:
        """Needs the OpenGL context, with both eyes finished."""
        for eye, name in zip(EYES, texture_names, strict=True):
            # The shaders encode to sRGB themselves.
            texture = openvr.Texture_t(name, openvr.TextureType_OpenGL, openvr.ColorSpace_Gamma)
            try:
                self._compositor.submit(eye, texture)
            except error_code.OpenVRError as error:
                raise SessionEndedError(
                    f"SteamVR refused the picture ({type(error).__name__}). Check that the headset "
                    "is plugged into the graphics card on which Ideomotor runs."
                ) from None

    def photon_time(self) -> float:
        """When the frame that was just submitted should light up."""
        missed = max(0, math.ceil((self._clock.now() - self._next_scanout) / self._period))
        return self._next_scanout + missed * self._period + self._to_photons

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

    def _take_events(self) -> None:
        event = self._event
        while self._system.pollNextEvent(event):
            kind = event.eventType
            if kind == openvr.VREvent_Quit:
                self._system.acknowledgeQuit_Exiting()
                raise SessionEndedError("SteamVR was closed.")
            if kind in (openvr.VREvent_DashboardActivated, openvr.VREvent_DashboardDeactivated):
                self._dashboard = kind == openvr.VREvent_DashboardActivated
            elif kind in (openvr.VREvent_IpdChanged, openvr.VREvent_LensDistortionChanged):
                self.eyes_moved = True
            elif event.trackedDeviceIndex == _HEAD:
                self._note_wearing(event)

    def _note_wearing(self, event: openvr.VREvent_t) -> None:
        kind = event.eventType
        # The proximity sensor tells at once; the end of interaction follows seconds later.
        if kind in (openvr.VREvent_ButtonPress, openvr.VREvent_ButtonUnpress):
            if event.data.controller.button == openvr.k_EButton_ProximitySensor:
                self._worn = kind == openvr.VREvent_ButtonPress
        elif kind == openvr.VREvent_TrackedDeviceUserInteractionStarted:
            self._worn = True
        elif kind == openvr.VREvent_TrackedDeviceUserInteractionEnded:
            self._worn = False


def _advice(error: str) -> str:
    if "HmdNotFound" in error:
        what = "SteamVR finds no headset. Check its cables and the power of its link box"
    elif "NotFound" in error or "InstallationCorrupt" in error:
        what = "SteamVR is not installed. Install Steam, then SteamVR from it, and start it once"
    else:
        what = "SteamVR does not start. Start it by hand and follow its messages"
    return f"{what}; or use --display window. (OpenVR says: {error}.)"
