"""Fit hand shapes to this body's own fingers, so that they touch and do not pierce."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from assets.body.figure import Figure
from assets.body.skeleton import BONES, PHALANGES, Skeleton
from assets.meshes.vectors import length, rotate, unit
from game.avatar.fingers import bend_fingers

_FIRST_PHALANX = BONES.index(f"{PHALANGES[0]}_r")


def fit(guess: np.ndarray, misses: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """The shape near `guess` for which `misses`, (n, 5, 4) degrees to (n, k) metres, vanish."""

    def errors(rows: np.ndarray) -> np.ndarray:
        # A millimetre's miss weighs as much as ten degrees away from the guess.
        return np.hstack([1e4 * misses(rows.reshape(-1, 5, 4)), rows - guess.ravel()])

    def slopes(row: np.ndarray) -> np.ndarray:
        values = errors(np.vstack([row, row + 0.01 * np.eye(len(row))]))
        return (values[1:] - values[0]).T / 0.01

    best = least_squares(lambda row: errors(row[None])[0], guess.ravel(), slopes, max_nfev=30)
    return best.x.reshape(5, 4)


class HandSkin:
    """The skin of the right hand, each point moving with the bone that pulls it most."""

    def __init__(self, figure: Figure) -> None:
        self._skeleton = figure.skeleton
        bone = figure.limbs.weights.argmax(axis=1)
        self.palm = figure.limbs.points[bone == BONES.index("hand_r")]
        self._phalanges = [
            figure.limbs.points[bone == _FIRST_PHALANX + k][::3] - joint
            for k, joint in enumerate(figure.skeleton.fingers[:, :3].reshape(-1, 3))
        ]

    def phalanges(self, shapes: np.ndarray) -> list[np.ndarray]:
        """Fifteen arrays of (shapes, points, 3)."""
        rotations, joints = bend_fingers(self._skeleton, shapes)
        return [
            points @ rotations[:, k // 3, k % 3].swapaxes(1, 2) + joints[:, k // 3, None, k % 3]
            for k, points in enumerate(self._phalanges)
        ]


def grip_ball(figure: Figure, radius: float) -> tuple[np.ndarray, np.ndarray]:
    """A shape that lies on a ball, and the ball's centre from the wrist along the hand's axes."""
    skeleton, skin = figure.skeleton, HandSkin(figure)
    wrist = skeleton.arm[2]
    palm_length = length(skeleton.fingers[2, 0] - wrist)
    tries = np.array([-0.012, 0.95 * palm_length, 0]) - np.outer(
        np.arange(radius, radius + 0.06, 0.0005), (0, 0, 1)
    )
    gaps = length(skin.palm - (wrist + tries @ skeleton.hand.T)[:, None]).min(axis=1) - radius
    offset = tries[np.argmax(gaps > 0.004)]
    centre = wrist + skeleton.hand @ offset

    def misses(shapes: np.ndarray) -> np.ndarray:
        gaps = np.array([length(p - centre).min(axis=1) - radius for p in skin.phalanges(shapes)]).T
        is_tip = np.arange(15) % 3 == 2
        return np.where(is_tip, gaps, np.minimum(gaps - 0.001, 0))

    guess = [(-10, 0, 0, 5), (-13, 8, 20, 10), (-1, 8, 20, 10), (10, 8, 20, 10), (24, 8, 18, 10)]
    return fit(np.array(guess, float), misses), offset


def pinch(figure: Figure, guess: np.ndarray, pairs: list[tuple[int, int]]) -> np.ndarray:
    """The shape near `guess` in which these pairs of fingertips touch; the thumb is 0."""
    skeleton = figure.skeleton
    radii = _tip_radii(figure)
    first, second = np.transpose(pairs)

    def misses(shapes: np.ndarray) -> np.ndarray:
        joints = bend_fingers(skeleton, shapes)[1]
        tips = joints[:, :, 3] - radii[:, None] * unit(joints[:, :, 3] - joints[:, :, 2])
        return length(tips[:, first] - tips[:, second]) - radii[first] - radii[second]

    return fit(guess, misses)


def fist(skeleton: Skeleton) -> np.ndarray:
    """The fingers rolled in, and the thumb across their middle phalanges."""
    guess = np.array(
        [(30, 15, 30, 40), (0, 76, 98, 52), (0, 80, 98, 52), (-2, 84, 98, 52), (-5, 86, 95, 52)],
        float,
    )
    rotations, joints = bend_fingers(skeleton, guess)
    outwards = rotate(rotations[1, 1], np.cross(skeleton.hand[:, 0], _bone(skeleton, 1, 1)))
    resting_place = joints[1:3, 1:3].mean(axis=(0, 1)) + 0.017 * outwards
    return fit(guess, lambda shapes: bend_fingers(skeleton, shapes)[1][:, 0, 3] - resting_place)


def _bone(skeleton: Skeleton, finger: int, phalanx: int) -> np.ndarray:
    return unit(skeleton.fingers[finger, phalanx + 1] - skeleton.fingers[finger, phalanx])


def _tip_radii(figure: Figure) -> np.ndarray:
    """Of the largest ball that fits in each fingertip."""
    radii = []
    for finger, joints in enumerate(figure.skeleton.fingers):
        centre = joints[3] - 0.007 * _bone(figure.skeleton, finger, 2)
        radii.append(np.sort(length(figure.limbs.points - centre))[:150].mean())
    return np.array(radii)
