"""The bones, and where the joints of the resting body lie."""

from dataclasses import dataclass

import numpy as np

from assets.body import makehuman
from assets.meshes.vectors import MIRROR, X, dot, frame, length, ramp, unit

FINGERS = ("thumb", "index", "middle", "ring", "pinky")
SPINE = ("pelvis", "spine_01", "spine_02", "spine_03", "neck_01", "head")
# `shoulder` is the upper arm without its twist, and `wrist` the forearm with the hand's. Skin
# passes gradually from one of a pair to the other, so that no joint wrings it.
ARM = ("clavicle", "shoulder", "upperarm", "lowerarm", "wrist", "hand")
PHALANGES = tuple(f"{finger}_0{number}" for finger in FINGERS for number in (1, 2, 3))
LEG = ("thigh", "calf", "foot")
BONES = SPINE + tuple(f"{bone}_{side}" for side in "rl" for bone in ARM + PHALANGES + LEG)


@dataclass(frozen=True)
class Skeleton:
    """Joints of the trunk and the right limbs. The left ones are their mirror images."""

    spine: np.ndarray  # (6, 3), where each bone of SPINE starts
    eye: np.ndarray
    clavicle: np.ndarray
    arm: np.ndarray  # (3, 3): shoulder, elbow, wrist
    fingers: np.ndarray  # (5, 4, 3), from the thumb, and from knuckle to tip
    thumbnail: np.ndarray  # the way it faces, which fixes how the thumb bends
    leg: np.ndarray  # (3, 3): hip, knee, ankle

    @property
    def hand(self) -> np.ndarray:
        """The hand's axes, as columns: to the little finger, to the knuckles, out of its back."""
        forward = self.fingers[2, 0] - self.arm[2]
        return frame(forward, np.cross(self.fingers[4, 0] - self.fingers[1, 0], forward))

    @property
    def arm_length(self) -> float:
        return float(length(np.diff(self.arm, axis=0)).sum())

    @property
    def leg_length(self) -> float:
        return float(length(np.diff(self.leg, axis=0)).sum())


def find_skeleton(points: np.ndarray, normals: np.ndarray) -> Skeleton:
    def joints(*names: str) -> np.ndarray:
        groups = makehuman.base_mesh().groups
        return np.array([points[groups[f"joint-{name}"]].mean(axis=(0, 1)) for name in names])

    thumbnail = makehuman.region("fingernails") * makehuman.bone_weights()["thumb_03_r"]
    return Skeleton(
        spine=joints("pelvis", "spine-4", "spine-3", "spine-2", "neck", "head") * (1 - X),
        eye=joints("r-eye")[0],
        clavicle=joints("r-clavicle")[0],
        arm=joints("r-shoulder", "r-elbow", "r-hand"),
        fingers=np.array(
            [joints(*(f"r-finger-{f}-{j}" for j in range(1, 5))) for f in range(1, 6)]
        ),
        thumbnail=unit(thumbnail @ normals),
        leg=joints("r-upper-leg", "r-knee", "r-ankle"),
    )


def on_right(points: np.ndarray) -> np.ndarray:
    """Points of the left side mirrored, so that one rule serves both."""
    return np.where(points[:, :1] < 0, points * MIRROR, points)


def along(points: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Where points of either side lie along a right bone: 0 at its start and 1 at its end."""
    return dot(on_right(points) - start, end - start) / dot(end - start, end - start)


def skin_weights(points: np.ndarray, skeleton: Skeleton) -> np.ndarray:
    """(vertices, BONES), from MakeHuman's weights."""
    weights = dict(makehuman.bone_weights())
    shoulder, elbow, wrist = skeleton.arm
    untwisted = ramp(along(points, shoulder, elbow), 0.8, 0.0)
    twisted = ramp(along(points, elbow, wrist), 0.0, 1.0)
    for side in "rl":
        upper, lower = weights[f"upperarm_{side}"], weights[f"lowerarm_{side}"]
        weights[f"shoulder_{side}"] = upper * untwisted
        weights[f"upperarm_{side}"] = upper * (1 - untwisted)
        weights[f"wrist_{side}"] = lower * twisted
        weights[f"lowerarm_{side}"] = lower * (1 - twisted)
        weights[f"foot_{side}"] = weights[f"foot_{side}"] + weights[f"ball_{side}"]
    table = np.column_stack([weights[bone] for bone in BONES])
    return table / np.maximum(table.sum(axis=1, keepdims=True), 1e-9)
