"""Fit hand shapes to this body's own fingers, so that they touch and do not pierce."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial import ConvexHull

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
        self.at_rest = [
            figure.limbs.points[bone == _FIRST_PHALANX + k][::3] - joint
            for k, joint in enumerate(figure.skeleton.fingers[:, :3].reshape(-1, 3))
        ]

    def phalanges(self, shapes: np.ndarray) -> list[np.ndarray]:
        """Fifteen arrays of (shapes, points, 3)."""
        rotations, joints = bend_fingers(self._skeleton, shapes)
        return [
            points @ rotations[:, k // 3, k % 3].swapaxes(1, 2) + joints[:, k // 3, None, k % 3]
            for k, points in enumerate(self.at_rest)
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
    skeleton, skin = figure.skeleton, HandSkin(figure)
    hulls = [ConvexHull(points).equations for points in skin.at_rest[2::3]]

    def misses(shapes: np.ndarray) -> np.ndarray:
        rotations, joints = bend_fingers(skeleton, shapes)
        tips = skin.phalanges(shapes)[2::3]
        gaps = []
        for one, other in pairs:
            points = (tips[other] - joints[:, one, 2, None]) @ rotations[:, one, 2]
            gaps.append((points @ hulls[one][:, :3].T + hulls[one][:, 3]).max(axis=2).min(axis=1))
            # More gently, the very tips are drawn together, or they would touch side by side.
            gaps.append(0.3 * (length(joints[:, one, 3] - joints[:, other, 3]) - 0.01))
        return np.column_stack(gaps)

    return fit(guess, misses)


def fist(skeleton: Skeleton) -> np.ndarray:
    """The fingers rolled in, and the thumb across their middle phalanges."""
    guess = np.array(
        [(30, 15, 30, 55), (6, 84, 96, 55), (0, 88, 96, 55), (-6, 90, 96, 55), (-15, 92, 92, 55)],
        float,
    )
    rotations, joints = bend_fingers(skeleton, guess)
    bone = unit(skeleton.fingers[1, 2] - skeleton.fingers[1, 1])
    outwards = rotate(rotations[1, 1], np.cross(skeleton.hand[:, 0], bone))
    # The thumb's last joint lies on the index finger, and its tip on the middle finger.
    places = 0.3 * joints[1:3, 1] + 0.7 * joints[1:3, 2] + np.outer((0.017, 0.014), outwards)

    def misses(shapes: np.ndarray) -> np.ndarray:
        offsets = bend_fingers(skeleton, shapes)[1][:, 0, 2:] - places
        return np.hstack([offsets[:, 0], 0.3 * offsets[:, 1], offsets[:, 1] @ outwards[:, None]])

    guess[0] = fit(guess, misses)[0]
    return guess
