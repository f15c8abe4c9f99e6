"""Ways to stand, sit and hold the fingers, fitted to the body's size."""

import numpy as np

from assets.body.shoes import SOLE
from assets.body.skeleton import Skeleton
from assets.meshes.vectors import X, Y, Z, across, frame, length, rotate, turn, unit, vector
from game.avatar.kinematics import solve_leg, solve_spine
from game.avatar.pose import Arm, Leg, Trunk

RELAXED = np.array(
    [(8, 8, 10, 12), (-5, 16, 24, 10), (0, 20, 30, 12), (4, 22, 34, 14), (9, 22, 36, 16)], float
)
FLAT = np.array([(-8, 0, 0, 0), (-9, 2, 5, 3), (0, 2, 5, 3), (8, 2, 5, 3), (18, 2, 5, 3)], float)
# Palm down on something, with the thumb drawn up level with the fingers.
RESTING = np.vstack([(-32, 8, 0, 5), 0.3 * RELAXED[1:] + 0.7 * FLAT[1:]])
HIPS_ABOVE_SEAT = 0.115


def bend_fingers(skeleton: Skeleton, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each phalanx's rotation from rest (..., 5, 3, 3, 3), and the joints (..., 5, 4, 3).

    A right hand's shape is (5, 4) degrees. A finger's row is its spread towards the little finger,
    then the bend of its three joints. The thumb's row is its turn in front of the palm and its
    swing towards the fingers, both from where it rests, then the bend of its two outer joints.
    """
    hand = skeleton.hand
    bones = np.diff(skeleton.fingers, axis=1)
    backs = np.cross(hand[:, 0], bones)
    backs[0] = skeleton.thumbnail
    rest = frame(bones, backs)

    knuckles = hand @ turn(X, -shape[..., 1:2]) @ turn(Z, -shape[..., :1])
    beyond = np.cumsum(shape[..., 1:], axis=-1) - shape[..., 1:2]
    rotations = knuckles @ turn(X, -beyond) @ rest.swapaxes(-1, -2)

    opposed, swung, middle, tip = np.moveaxis(shape[..., 0, :], -1, 0)
    base = turn(hand[:, 1], -opposed) @ turn(hand[:, 2], -swung)
    second = base @ turn(rest[0, 1, :, 0], -middle)
    rotations[..., 0, :, :, :] = np.stack([base, second, second @ turn(rest[0, 2, :, 0], -tip)], -3)

    steps = rotate(rotations, bones)
    steps = np.concatenate([np.zeros_like(steps[..., :1, :]), steps], axis=-2)
    return rotations, skeleton.fingers[:, :1] + np.cumsum(steps, axis=-2)


def ankle_height(skeleton: Skeleton) -> float:
    return skeleton.leg[2, 2] + SOLE


def standing(skeleton: Skeleton) -> tuple[Trunk, Leg]:
    ankle = vector(0.14, skeleton.leg[2, 1], ankle_height(skeleton))
    return Trunk(skeleton.spine[0]), Leg(ankle, toes=vector(0.12, 1, 0), knee=Y)


def hand_on_thigh(skeleton: Skeleton, trunk: Trunk, leg: Leg, share: float) -> Arm:
    """With the wrist `share` of the way from hip to knee."""
    thigh = solve_leg(skeleton, solve_spine(skeleton, trunk)[0], leg)[0]
    hip, knee = thigh(skeleton.leg[0]), thigh(skeleton.leg[1])
    along = unit(knee - hip)
    up = across(vector(0.4, 0, 1), along)
    wrist = hip + share * (knee - hip) + (0.128 + 0.07 * skeleton.leg_length - 0.08 * share) * up
    pointing = along - 0.14 * up - vector(0.1, 0, 0)
    return Arm(wrist, pointing, up, elbow=vector(1, -0.5, -0.4), fingers=RESTING)


def seat_height(skeleton: Skeleton) -> float:
    return float(ankle_height(skeleton) + length(skeleton.leg[2] - skeleton.leg[1]) - 0.04)


def sitting(skeleton: Skeleton, recline: float = 0.0) -> tuple[Trunk, Leg]:
    """Upright, with the hips over the origin and the feet flat."""
    hips = vector(0, 0, seat_height(skeleton) + HIPS_ABOVE_SEAT)
    thigh = length(np.diff(skeleton.leg[:2], axis=0))[0]
    ankle = vector(0.16, thigh + 0.03, ankle_height(skeleton))
    return Trunk(hips, recline), Leg(ankle, toes=vector(0.12, 1, 0), knee=Y + Z + (0.12, 0, 0))
