"""Bend the fingers of the resting right hand.

A hand's shape is (5, 4) degrees. A finger's row is its spread towards the little finger, then the
bend of its three joints. The thumb's row is its turn in front of the palm and its swing towards the
fingers, both from where it rests, then the bend of its two outer joints.
"""

import numpy as np

from assets.body.skeleton import Skeleton
from assets.meshes.vectors import X, Z, frame, rotate, turn

RELAXED = np.array(
    [(8, 8, 10, 12), (-5, 16, 24, 10), (0, 20, 30, 12), (4, 22, 34, 14), (9, 22, 36, 16)], float
)
FLAT = np.array([(-8, 0, 0, 0), (-9, 2, 5, 3), (0, 2, 5, 3), (8, 2, 5, 3), (18, 2, 5, 3)], float)
# Palm down on something, with the thumb drawn up level with the fingers.
RESTING = np.vstack([(-32, 8, 0, 5), 0.3 * RELAXED[1:] + 0.7 * FLAT[1:]])


def bend_fingers(skeleton: Skeleton, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each phalanx's rotation from rest (..., 5, 3, 3, 3), and the joints (..., 5, 4, 3)."""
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
