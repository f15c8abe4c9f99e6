"""Ways to stand and sit, fitted to the body's size."""

import numpy as np

from assets.body.shoes import SOLE
from assets.body.skeleton import Skeleton
from assets.meshes.vectors import Y, Z, length, vector
from game.avatar.pose import Leg, Trunk

HIPS_ABOVE_SEAT = 0.115


def ankle_height(skeleton: Skeleton) -> float:
    return skeleton.leg[2, 2] + SOLE


def standing(skeleton: Skeleton) -> tuple[Trunk, Leg]:
    ankle = vector(0.14, skeleton.leg[2, 1], ankle_height(skeleton))
    return Trunk(skeleton.spine[0]), Leg(ankle, toes=vector(0.12, 1, 0), knee=Y)


def seat_height(skeleton: Skeleton) -> float:
    return float(ankle_height(skeleton) + length(skeleton.leg[2] - skeleton.leg[1]) - 0.04)


def sitting(skeleton: Skeleton, recline: float = 0.0) -> tuple[Trunk, Leg]:
    """Upright, with the hips over the origin and the feet flat."""
    hips = vector(0, 0, seat_height(skeleton) + HIPS_ABOVE_SEAT)
    thigh = length(np.diff(skeleton.leg[:2], axis=0))[0]
    ankle = vector(0.16, thigh + 0.03, ankle_height(skeleton))
    return Trunk(hips, recline), Leg(ankle, toes=vector(0.12, 1, 0), knee=Y + Z + (0.12, 0, 0))
