"""What a headset needs of a VR runtime, in Panda3D's coordinates and on the session's clock."""

import math
import sys
from abc import ABC, abstractmethod
from typing import NamedTuple

import panda3d.core as p3d

from foundation.clock import Clock

TAKEN_OFF = "the headset is off; help the patient to put it on"
UNTRACKED = "the headset has lost tracking; clear the way to its base stations or cameras"
UNFOCUSED = "another program has the headset; close that program"
_TO_Y_UP = p3d.Mat4.convert_mat(p3d.CS_zup_right, p3d.CS_yup_right)
_FROM_Y_UP = p3d.Mat4.convert_mat(p3d.CS_yup_right, p3d.CS_zup_right)


class Eye(NamedTuple):
    to_head: p3d.Mat4
    tangents: tuple[float, float, float, float]  # of its field: to the left, right, bottom and top


class Runtime(ABC):
    """Opening one raises UserError. Once frames are asked for, its end is a SessionEndedError."""

    size: tuple[int, int]  # of an eye's picture
    eyes: tuple[Eye, ...] = ()  # left and right; a new tuple whenever they change
    head: p3d.Mat4 | None = None  # the last pose that it gave, which may be a guess
    tracked = False  # that pose was measured
    origin_moved = False  # the wearer had the runtime itself recentre; whoever follows resets this
    _period: float  # seconds from one refresh to the next
    _scanout = 0.0  # when the open frame is meant to be shown
    _to_photons = 0.0  # seconds from then until it lights up

    def __init__(self, clock: Clock, *, wear_sensor: bool) -> None:
        self._clock = clock
        self._wear_sensor = wear_sensor

    @property
    @abstractmethod
    def fault(self) -> str:
        """Why the patient cannot see the scene and, after a semicolon, what to do."""

    @abstractmethod
    def try_out(self) -> tuple[bool, str]:
        """Without drawing: whether the headset is ready, and what was found, in sentences."""

    @abstractmethod
    def start(self) -> None:
        """Once, with the OpenGL context current. It opens the first frame."""

    @abstractmethod
    def wait_for_frame(self) -> None:
        """Block until the runtime wants the next frame, and learn where the head will be."""

    @abstractmethod
    def submit(self, textures: list[int]) -> None:
        """Needs the OpenGL context, with both eyes finished. With no frame open, does nothing."""

    @abstractmethod
    def newly_dropped_frames(self) -> int: ...

    @abstractmethod
    def close(self) -> None:
        """May be called twice."""

    def photon_time(self) -> float:
        """When the frame that was just submitted should light up."""
        missed = max(0, math.ceil((self._clock.now() - self._scanout) / self._period))
        return self._scanout + missed * self._period + self._to_photons


def from_y_up(pose: p3d.Mat4) -> p3d.Mat4:
    """Both runtimes have Y up, and look along -Z."""
    return _TO_Y_UP * pose * _FROM_Y_UP


def graphics_card_advice() -> str:
    advice = "Check that the headset is plugged into the graphics card on which Ideomotor runs."
    if sys.platform != "win32":
        return advice
    # A virtual environment's python.exe only starts this one, which is the one that draws.
    program = getattr(sys, "_base_executable", sys.executable)
    return (
        f"{advice} With two graphics chips, open Windows' Settings > System > Display > Graphics, "
        f"add {program} and the pythonw.exe beside it, and choose High performance for both."
    )
