"""Ways to stand and sit, fitted to the body's size."""

import numpy as np

from assets.body.shoes import SOLE
from assets.body.skeleton import Skeleton
from assets.meshes.vectors import Y, Z, across, length, unit, vector
from game.avatar.fingers import RESTING
from game.avatar.kinematics import solve_leg, solve_spine
from game.avatar.pose import Arm, Leg, Trunk

HIPS_ABOVE_SEAT = 0.115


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
