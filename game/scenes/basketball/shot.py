"""The arms' movements in a shot, and the ball's way while they hold it."""

from dataclasses import dataclass, replace
from math import asin, atan2, cos, sin, sqrt
from typing import Any

import numpy as np

from assets.body.figure import Figure
from assets.body.skeleton import BONES
from assets.meshes.vectors import frame, length, rotate, unit, vector
from game.avatar.clip import bake
from game.avatar.fingers import FLAT, RELAXED
from game.avatar.grips import grip_ball
from game.avatar.kinematics import eye_of, solve
from game.avatar.pose import Arm, Pose, sweep
from game.avatar.postures import standing
from game.scenes.basketball.flights import BALL_RADIUS, RIM, RIM_RADIUS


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

        def sighted(distance: float) -> np.ndarray:
            """Just high enough for the eye to see the rim under the ball."""
            distance *= sqrt(skeleton.arm_length / 0.5)
            rim = atan2(RIM[2] - self.eye[2], RIM[1] - RIM_RADIUS - self.eye[1])
            angle = rim + asin(BALL_RADIUS / distance) + 0.02
            return self.eye + distance * vector(0, cos(angle), sin(angle))

        low, out = vector(0.6, -0.2, -1), vector(0.55, 0.2, -1)
        taken = _Hold(at(0.58, -0.235), vector(0.82, -0.48, 0.3), vector(0.3, 1, 0.4), low, 0)
        drawn = _Hold(at(0.425, -0.168), vector(0.8, -0.53, 0.27), vector(0.35, 0.8, 0.6), low, 15)
        raised = _Hold(sighted(0.425), vector(0.76, -0.54, -0.36), vector(0.45, 0.15, 1), out, 50)
        loaded = _Hold(
            sighted(0.385), vector(0.74, -0.5, -0.45), vector(0.3, -0.1, 1), vector(1.5, 0, -1), 72
        )
        released = self._at_full_stretch(
            loaded, _Hold(at(0.62, 0.28), vector(0.72, -0.63, -0.3), vector(0.5, 0.55, 1), out, 48)
        )
        holds = {
            "bend": sweep(taken, replace(taken, ball=at(0.56, -0.19)), drawn),
            "raise": sweep(drawn, replace(drawn, ball=at(0.45, 0.03), spin=35), raised),
            "load": sweep(raised, loaded),
            "push": sweep(loaded, released),
        }
        self.home, self.release, self.release_spin = taken.ball, released.ball, released.spin
        self.carried = {name: np.column_stack([h.ball, h.spin]) for name, h in holds.items()}

        gripping, letting_go = self._arm(taken), self._arm(released)
        ready = Arm(
            gripping.wrist + vector(0.1, -0.09, 0.025),
            pointing=vector(0.0, 1, 0.55),
            back=vector(0.75, -0.3, 0.6),
            elbow=low,
            fingers=RELAXED,
        )
        opened = replace(gripping, wrist=gripping.wrist + 0.07 * unit(taken.back), fingers=FLAT)
        flicked = Arm(
            letting_go.wrist + vector(0.035, 0.02, 0.03),
            pointing=vector(0.25, 1, -0.2),
            back=vector(0.2, 0.3, 1),
            elbow=out,
            fingers=(RELAXED + FLAT) / 2,
        )
        lowered = replace(
            ready, wrist=at(0.42, -0.05) + vector(0.22, 0, 0), pointing=vector(0.1, 1, 1)
        )
        arms = {name: self._arm(hold) for name, hold in holds.items()} | {
            "reach": sweep(ready, opened, gripping),
            "flick": sweep(letting_go, flicked),
            "return": sweep(flicked, lowered, ready),
        }
        self.clips = {name: bake(skeleton, self._pose(arm)) for name, arm in arms.items()}

    def _pose(self, arm: Arm) -> Pose:
        return Pose(self._trunk, arm, arm, self._leg, self._leg)

    def _at_full_stretch(self, start: _Hold, beyond: _Hold) -> _Hold:
        """The furthest hold on the way to `beyond` that leaves the elbows a little bent."""
        holds = sweep(replace(beyond, ball=start.ball), beyond)
        arm = self._arm(holds)
        upper = solve(self._skeleton, self._pose(arm))[BONES.index("upperarm_r")]
        stretch = length(arm.wrist - upper(self._skeleton.arm[0])) / self._skeleton.arm_length
        last = np.count_nonzero(stretch < 0.985) - 1
        return replace(beyond, ball=holds.ball[last])

    def _arm(self, hold: _Hold) -> Arm:
        # Here the hand must face the ball exactly, and the fingers point as nearly as they can.
        pointing = frame(hold.back, hold.pointing)[..., 2]
        wrist = hold.ball - rotate(frame(pointing, hold.back), self._ball_in_hand)
        return Arm(wrist, pointing, unit(hold.back), hold.elbow, self._grip)
