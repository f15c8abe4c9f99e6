"""What a pose asks for. Each limb is described as a right one; a left one is then mirrored.

Arrays may have a leading axis of frames, so that a whole movement is solved at once.
"""

from dataclasses import dataclass, fields, is_dataclass, replace
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


@dataclass(frozen=True)
class Trunk:
    hips: np.ndarray  # the pelvis's place in the scene
    recline: Any = 0.0  # degrees backwards; the head stays level
    bend: Any = 0.0  # degrees to the body's right


@dataclass(frozen=True)
class Arm:
    wrist: np.ndarray  # its place
    pointing: np.ndarray  # the direction from wrist to knuckles
    back: np.ndarray  # the direction that the back of the hand faces
    elbow: np.ndarray  # the direction in which it sticks out
    fingers: np.ndarray  # (5, 4) degrees; see fingers.py


@dataclass(frozen=True)
class Leg:
    ankle: np.ndarray
    toes: np.ndarray  # the direction in which they point
    knee: np.ndarray  # the direction in which it sticks out


@dataclass(frozen=True)
class Pose:
    trunk: Trunk
    right_arm: Arm
    left_arm: Arm
    right_leg: Leg
    left_leg: Leg


def sweep(*keys: T, frames: int = 49) -> T:
    """Frames along the Bézier curve from the first key to the last, drawn towards the others."""
    if is_dataclass(first := keys[0]) and not isinstance(first, type):
        names = [field.name for field in fields(first)]
        return replace(first, **{n: sweep(*(getattr(k, n) for k in keys)) for n in names})
    values = [np.asarray(key, float) for key in keys]
    share = np.linspace(0, 1, frames).reshape(-1, *[1] * values[0].ndim)
    while len(values) > 1:
        values = [a + (b - a) * share for a, b in pairwise(values)]
    return values[0]  # type: ignore[return-value]
