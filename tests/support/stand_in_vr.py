"""A stand-in for SteamVR, behind the real libopenvr_api. It tests our side, not SteamVR."""

import ctypes as c
import subprocess
from pathlib import Path

import numpy as np
import openvr

SIZE = (288, 320)
PERIOD, TO_PHOTONS, SINCE_VSYNC = 1 / 90, 0.25, 0.002
# Tangents to the left, right, down and up. They are lopsided, as a real lens's are.
FIELDS = {openvr.Eye_Left: (-1.39, 1.24, -1.47, 1.3), openvr.Eye_Right: (-1.2, 1.41, -1.35, 1.46)}
_GL_TEXTURE_2D, _GL_TEXTURE_BINDING_2D, _GL_RGB, _GL_UNSIGNED_BYTE = 0xDE1, 0x8069, 0x1907, 0x1401


def build_runtime(folder):
    """Returns the environment that makes libopenvr_api load it."""
    library = folder / "bin" / "linux64" / "vrclient.so"
    library.parent.mkdir(parents=True)
    source = Path(__file__).with_name("vrclient.c")
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", library, source], check=True)
    return dict.fromkeys(("VR_OVERRIDE", "VR_CONFIG_PATH", "VR_LOG_PATH"), str(folder))


def projection(eye, near=0.1, far=100.0):
    left, right, down, up = FIELDS[eye]
    return np.array(
        [
            [2 / (right - left), 0, (right + left) / (right - left), 0],
            [0, 2 / (up - down), (up + down) / (up - down), 0],
            [0, 0, far / (near - far), far * near / (near - far)],
            [0, 0, -1, 0],
        ]
    )


class StandIn:
    """Poses are 4x4, in OpenVR's terms: column vectors, Y up, looking along -Z."""

    def __init__(self, folder):
        self.head, self.ipd = np.eye(4), 0.064
        self.pose_is_valid, self.tracking = True, openvr.TrackingResult_Running_OK
        self.activity = openvr.k_EDeviceActivityLevel_UserInteraction
        self.init_error = self.submit_error = self.wait_error = self.dropping = 0
        self.frame = 0
        self.on_frame = lambda: None
        self.running = self.quit_acknowledged = False
        self.pictures, self.submitted = {}, []
        self._events, self._kept = [], []
        self._gl = c.CDLL("libGL.so.1")
        self._tables = {
            f"FnTable:{openvr.IVRSystem_Version}": self._table(openvr.IVRSystem_FnTable),
            f"FnTable:{openvr.IVRCompositor_Version}": self._table(openvr.IVRCompositor_FnTable),
        }
        self._library = c.CDLL(str(Path(folder) / "bin" / "linux64" / "vrclient.so"))
        text = c.create_string_buffer(b"stand-in")
        (c.c_void_p * 7).in_dll(self._library, "core_table")[:] = [
            self._pointer(self._init, c.c_int, c.c_void_p, c.c_int, c.c_char_p),
            self._pointer(lambda _: setattr(self, "running", False), None, c.c_void_p),
            self._pointer(lambda *_: 0, c.c_int, c.c_void_p, c.c_char_p),
            self._pointer(self._interface, c.c_void_p, c.c_void_p, c.c_char_p, c.POINTER(c.c_int)),
            self._pointer(lambda _: True, c.c_bool, c.c_void_p),
            *[self._pointer(lambda *_: c.addressof(text), c.c_void_p, c.c_void_p, c.c_int)] * 2,
        ]

    def send(self, kind, device=0, button=0):
        self._events.append((kind, device, button))

    def eye_pose(self, eye):
        pose = np.eye(4)
        pose[:3, 3] = (self.ipd * (eye - 0.5), 0.0, 0.015)
        return pose

    def _pointer(self, function, *signature):
        self._kept.append(c.CFUNCTYPE(*signature)(function))
        return c.cast(self._kept[-1], c.c_void_p).value

    def _table(self, layout):
        table = layout()
        for name, kind in layout._fields_:
            if function := getattr(self, f"vr_{name}", None):
                signature = (kind._restype_, *kind._argtypes_)
                if name in ("getProjectionMatrix", "getEyeToHeadTransform"):
                    # A matrix is returned through a hidden first argument.
                    signature = (c.c_void_p, c.c_void_p, *kind._argtypes_)
                setattr(table, name, c.cast(self._pointer(function, *signature), kind))
        return table

    def _init(self, *_):
        self.running = not self.init_error
        return self.init_error

    def _interface(self, _, name, error):
        error[0] = 0
        return c.addressof(self._tables[name.decode()])

    @staticmethod
    def _give(address, matrix):
        c.memmove(address, matrix.astype(np.float32).tobytes(), 4 * matrix.size)
        return address

    def vr_getRecommendedRenderTargetSize(self, width, height):
        width[0], height[0] = SIZE

    def vr_getProjectionMatrix(self, result, eye, near, far):
        return self._give(result, projection(eye, near, far))

    def vr_getEyeToHeadTransform(self, result, eye):
        return self._give(result, self.eye_pose(eye)[:3])

    def vr_getFloatTrackedDeviceProperty(self, device, key, error):
        error[0] = 0
        return 1 / PERIOD if key == openvr.Prop_DisplayFrequency_Float else TO_PHOTONS

    def vr_getTimeSinceLastVsync(self, seconds, counter):
        seconds[0], counter[0] = SINCE_VSYNC, self.frame
        return True

    def vr_getTrackedDeviceActivityLevel(self, device):
        return self.activity

    def vr_pollNextEvent(self, pointer, size):
        if not self._events:
            return False
        event = pointer[0]
        event.eventType, event.trackedDeviceIndex, event.data.controller.button = self._events.pop(
            0
        )
        return True

    def vr_acknowledgeQuit_Exiting(self):
        self.quit_acknowledged = True

    def vr_waitGetPoses(self, poses, *_):
        self.frame += 1
        self.on_frame()
        self._give(c.addressof(poses[0].mDeviceToAbsoluteTracking), self.head[:3])
        poses[0].bPoseIsValid, poses[0].bDeviceIsConnected = self.pose_is_valid, True
        poses[0].eTrackingResult = self.tracking
        return self.wait_error

    def vr_getFrameTiming(self, timing, frames_ago):
        timing[0].m_nFrameIndex = max(0, self.frame - frames_ago)
        timing[0].m_nNumFramePresents = 1
        timing[0].m_nNumDroppedFrames, self.dropping = self.dropping, 0
        return True

    def vr_submit(self, eye, texture, *_):
        gl, bound = self._gl, c.c_int()
        pixels = np.zeros((SIZE[1], SIZE[0], 3), np.uint8)
        gl.glFinish()
        gl.glGetIntegerv(_GL_TEXTURE_BINDING_2D, c.byref(bound))
        gl.glBindTexture(_GL_TEXTURE_2D, texture[0].handle)
        gl.glGetTexImage(
            _GL_TEXTURE_2D, 0, _GL_RGB, _GL_UNSIGNED_BYTE, c.c_void_p(pixels.ctypes.data)
        )
        gl.glBindTexture(_GL_TEXTURE_2D, bound)
        self.pictures[eye] = pixels  # the bottom row first, as OpenGL has it
        self.submitted.append((self.frame, eye, texture[0].eType, texture[0].eColorSpace))
        return self.submit_error


if __name__ == "__main__":  # the command line, in a process that has this runtime
    import os

    from ideomotor.cli import main

    runtime = StandIn(os.environ["VR_OVERRIDE"])
    main()
