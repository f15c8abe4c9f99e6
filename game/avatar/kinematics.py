"""Turn a pose into the motion of every bone from its rest, by inverse kinematics."""

from dataclasses import dataclass

import numpy as np

from assets.body.skeleton import Skeleton
from assets.meshes.mesh import Mesh
from assets.meshes.vectors import (
    MIRROR,
    X,
    Y,
    Z,
    across,
    frame,
    length,
    rotate,
    swing,
    turn,
    unit,
)
from game.avatar.fingers import bend_fingers
from game.avatar.pose import Arm, Leg, Pose, Trunk

# How much of the trunk's recline and bend has been taken up at each bone of the spine.
_RECLINE = (1.15, 1.1, 1.0, 0.9, 0.35, 0.0)
_BEND = (0.0, 0.3, 0.65, 1.0, 1.05, 1.0)
# MakeHuman rests with its head thrust forward; an upright neck also brings the hands into view.
_UPRIGHT = (0.0, 0.0, 0.0, 3.0, 24.0, 0.0)
_COLLARBONE_SHARE = 0.21  # of the arm's swing away from hanging


@dataclass(frozen=True)
class Motion:
    """A rigid motion: turn, then shift."""

    rotation: np.ndarray
    shift: np.ndarray

    @classmethod
    def carrying(cls, rest: np.ndarray, to: np.ndarray, rotation: np.ndarray) -> "Motion":
        return cls(rotation, to - rotate(rotation, rest))

    def __call__(self, point: np.ndarray) -> np.ndarray:
        return rotate(self.rotation, point) + self.shift

    def mirrored(self) -> "Motion":
        return Motion(self.rotation * np.outer(MIRROR, MIRROR), self.shift * MIRROR)


def solve(skeleton: Skeleton, pose: Pose) -> list[Motion]:
    """In the order of BONES."""
    spine = solve_spine(skeleton, pose.trunk)
    pelvis, chest = spine[0], spine[3]
    right = _arm(skeleton, chest, pose.right_arm) + solve_leg(skeleton, pelvis, pose.right_leg)
    left = _arm(skeleton, chest.mirrored(), pose.left_arm)
    left += solve_leg(skeleton, pelvis.mirrored(), pose.left_leg)
    return spine + right + [motion.mirrored() for motion in left]


def solve_spine(skeleton: Skeleton, trunk: Trunk) -> list[Motion]:
    motions: list[Motion] = []
    for joint, upright, recline, bend in zip(
        skeleton.spine, _UPRIGHT, _RECLINE, _BEND, strict=True
    ):
        rotation = turn(Y, bend * trunk.bend) @ turn(X, upright + recline * trunk.recline)
        place = motions[-1](joint) if motions else trunk.hips
        motions.append(Motion.carrying(joint, place, rotation))
    return motions


def eye_of(skeleton: Skeleton, trunk: Trunk) -> np.ndarray:
    """The point between the eyes."""
    return solve_spine(skeleton, trunk)[-1](skeleton.eye * (1 - X))


def _two_bones(
    rest: np.ndarray, rest_hinge: np.ndarray, root: np.ndarray, goal: np.ndarray, bulge: np.ndarray
) -> tuple[Motion, Motion]:
    """A limb's two bones, reaching from `root` for `goal`, with the joint towards `bulge`."""
    bones = np.diff(rest, axis=0)
    upper, lower = length(bones)
    line = unit(goal - root)
    span = np.minimum(length(goal - root), 0.998 * (upper + lower))[..., None]
    out = across(bulge, line)
    ahead = (upper**2 - lower**2 + span**2) / (2 * span)
    joint = root + ahead * line + np.sqrt(upper**2 - ahead**2) * out
    hinge = np.cross(out, line)
    first = frame(joint - root, hinge) @ frame(bones[0], rest_hinge).T
    second = frame(root + span * line - joint, hinge) @ frame(bones[1], rest_hinge).T
    return Motion.carrying(rest[0], root, first), Motion.carrying(rest[1], joint, second)


def _arm(skeleton: Skeleton, chest: Motion, arm: Arm) -> list[Motion]:
    shoulder, elbow, wrist = skeleton.arm
    hanging = rotate(chest.rotation, unit((0.2, 0.3, -1)))
    shrug = swing(hanging, unit(arm.wrist - chest(shoulder)), _COLLARBONE_SHARE)
    clavicle = Motion.carrying(skeleton.clavicle, chest(skeleton.clavicle), shrug @ chest.rotation)

    hinge = np.cross(elbow - shoulder, wrist - elbow)
    upper, lower = _two_bones(skeleton.arm, hinge, clavicle(shoulder), arm.wrist, arm.elbow)
    rotation = frame(arm.pointing, arm.back) @ skeleton.hand.T
    hand = Motion.carrying(wrist, lower(wrist), rotation)

    def aligned(model: Motion, bone: Motion, start: np.ndarray, end: np.ndarray) -> Motion:
        """Lies along `bone`, with the twist of `model`."""
        axis = unit(end - start)
        onto = swing(rotate(model.rotation, axis), rotate(bone.rotation, axis))
        return Motion.carrying(start, bone(start), onto @ model.rotation)

    rotations, joints = bend_fingers(skeleton, arm.fingers)
    phalanges = [
        Motion.carrying(
            skeleton.fingers[f, k],
            hand(joints[..., f, k, :]),
            rotation @ rotations[..., f, k, :, :],
        )
        for f in range(5)
        for k in range(3)
    ]
    untwisted = aligned(clavicle, upper, shoulder, elbow)
    return [clavicle, untwisted, upper, lower, aligned(hand, lower, elbow, wrist), hand, *phalanges]


def solve_leg(skeleton: Skeleton, pelvis: Motion, leg: Leg) -> list[Motion]:
    hip, knee, ankle = skeleton.leg
    thigh, calf = _two_bones(skeleton.leg, -X, pelvis(hip), leg.ankle, leg.knee)
    # An ankle hardly rolls, so the sole keeps square to the knee's plane.
    side = rotate(calf.rotation, across(X, unit(knee - ankle)))
    side = unit(side - 0.8 * side * Z)
    foot = Motion.carrying(ankle, calf(ankle), frame(leg.toes, np.cross(side, leg.toes)))
    return [thigh, calf, foot]


def posed_points(skeleton: Skeleton, pose: Pose, mesh: Mesh) -> np.ndarray:
    """Nearly where the shader will put a mesh's points, for fitting furniture to the body."""
    moved = np.array([mesh.points @ m.rotation.T + m.shift for m in solve(skeleton, pose)])
    return np.einsum("bvk,vb->vk", moved, mesh.weights)
