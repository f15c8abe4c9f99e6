"""The arms' movements in a shot, and the ball's way while they hold it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from assets.body.figure import Figure
from assets.meshes.vectors import frame, rotate, unit, vector
from game.avatar.clip import bake
from game.avatar.fingers import FLAT, RELAXED
from game.avatar.grips import grip_ball
from game.avatar.kinematics import eye_of
from game.avatar.pose import Arm, Pose, sweep
from game.avatar.postures import standing
from game.scenes.basketball.flights import BALL_RADIUS


@dataclass(frozen=True)
class _Hold:
    """The ball in both hands. Directions are those of the right arm."""

    ball: np.ndarray
    back: np.ndarray  # from the ball's centre through the hand
    pointing: np.ndarray
    elbow: np.ndarray
    spin: Any  # degrees by which the ball has rolled back with the hands


class Shot:
    """`clips` holds the body's frames, and `carried` the ball's place and spin in each."""

    def __init__(self, figure: Figure) -> None:
        self._skeleton = skeleton = figure.skeleton
        self._trunk, self._leg = standing(skeleton)
        self._grip, self._ball_in_hand = grip_ball(figure, BALL_RADIUS)
        self.eye = eye_of(skeleton, self._trunk)

        def at(ahead: float, up: float) -> np.ndarray:
            """From the eyes, in metres for an arm of half a metre."""
            return self.eye + skeleton.arm_length / 0.5 * vector(0, ahead, up)

        low, out = vector(0.6, -0.2, -1), vector(0.55, 0.2, -1)
        taken = _Hold(at(0.56, -0.215), vector(0.8, -0.5, 0.33), vector(0.3, 1, 0.45), low, 0)
        drawn = _Hold(at(0.39, -0.155), vector(0.76, -0.6, 0.25), vector(0.3, 0.6, 0.8), low, 20)
        raised = _Hold(at(0.4, 0.195), vector(0.72, -0.62, -0.3), vector(0, -0.1, 1), out, 62)
        loaded = replace(raised, ball=at(0.35, 0.18), back=vector(0.7, -0.62, -0.36), spin=68)
        released = _Hold(at(0.5, 0.235), vector(0.64, -0.75, -0.15), vector(0, 0.1, 1), out, 55)
        holds = {
            "bend": sweep(taken, replace(taken, ball=at(0.53, -0.15)), drawn),
            "raise": sweep(drawn, replace(drawn, ball=at(0.45, 0.03), spin=35), raised),
            "load": sweep(raised, loaded),
            "push": sweep(loaded, released),
        }
        self.home, self.release, self.release_spin = taken.ball, released.ball, released.spin
        self.carried = {name: np.column_stack([h.ball, h.spin]) for name, h in holds.items()}

        gripping, letting_go = self._arm(taken), self._arm(released)
        ready = Arm(
            gripping.wrist + vector(0.1, -0.07, 0.01),
            pointing=vector(0.0, 1, 0.55),
            back=vector(0.75, -0.3, 0.6),
            elbow=low,
            fingers=RELAXED,
        )
        opened = replace(gripping, wrist=gripping.wrist + 0.07 * unit(taken.back), fingers=FLAT)
        flicked = Arm(
            letting_go.wrist + vector(0.025, 0.02, 0.05),
            pointing=vector(0.2, 1, 0.12),
            back=vector(0.25, 0.2, 1),
            elbow=out,
            fingers=(RELAXED + FLAT) / 2,
        )
        lowered = replace(ready, wrist=at(0.38, -0.03) + vector(0.26, 0, 0))
        arms = {name: self._arm(hold) for name, hold in holds.items()} | {
            "reach": sweep(ready, opened, gripping),
            "flick": sweep(letting_go, flicked),
            "return": sweep(flicked, lowered, ready),
        }
        self.clips = {
            name: bake(skeleton, Pose(self._trunk, arm, arm, self._leg, self._leg))
            for name, arm in arms.items()
        }

    def _arm(self, hold: _Hold) -> Arm:
        # Here the hand must face the ball exactly, and the fingers point as nearly as they can.
        pointing = frame(hold.back, hold.pointing)[..., 2]
        wrist = hold.ball - rotate(frame(pointing, hold.back), self._ball_in_hand)
        return Arm(wrist, pointing, unit(hold.back), hold.elbow, self._grip)
