"""The leg's movements in a kick.

The patient reclines on a low seat with the legs stretched out. Sitting upright, a level gaze would
see no foot; like this, it takes in the whole leg, the ball and the goal.
"""

from dataclasses import replace

import numpy as np

from assets.body.figure import Figure
from assets.body.skeleton import BONES
from assets.meshes.vectors import length, vector
from game.avatar.clip import bake
from game.avatar.fingers import RESTING
from game.avatar.kinematics import eye_of, posed_points, solve_spine
from game.avatar.pose import Arm, Leg, Pose, Trunk, sweep
from game.scenes.football.flights import BALL_RADIUS

HIP_HEIGHT, RECLINE = 0.25, 40.0
ARMREST_X, WRIST_HEIGHT = 0.34, 0.41


class Kick:
    """`clips` holds the body's frames for each side and movement."""

    def __init__(self, figure: Figure) -> None:
        skeleton = figure.skeleton
        trunk = Trunk(vector(0, 0, HIP_HEIGHT), RECLINE)
        self.eye = eye_of(skeleton, trunk)
        hip = solve_spine(skeleton, trunk)[0](skeleton.leg[0])
        arm = Arm(
            wrist=vector(ARMREST_X, hip[1] + 0.02, WRIST_HEIGHT),
            pointing=vector(0, 1, 0.03),
            back=vector(0.3, 0, 1),
            elbow=vector(0.5, -0.3, -1),
            fingers=RESTING,
        )

        def ankle(x: float, reach: float, z: float) -> np.ndarray:
            """At `reach` leg lengths from the hip."""
            ahead = np.sqrt(
                (reach * skeleton.leg_length) ** 2 - (x - hip[0]) ** 2 - (z - hip[2]) ** 2
            )
            return vector(x, hip[1] + ahead, z)

        def shoe(leg: Leg) -> np.ndarray:
            points = posed_points(skeleton, Pose(trunk, arm, arm, leg, leg), figure.outfit)
            return points[figure.outfit.weights[:, BONES.index("foot_r")] == 1]

        resting = Leg(ankle(0.23, 0.975, 0.09), toes=vector(0.22, 0.6, 0.8), knee=vector(0.3, 0, 1))
        resting = replace(resting, ankle=resting.ankle - (0, 0, shoe(resting)[:, 2].min()))
        drawn = Leg(ankle(0.11, 0.77, 0.3), toes=vector(0, 1, 0.15), knee=vector(0.6, 0, 1))
        cocked = Leg(ankle(0.1, 0.7, 0.28), toes=vector(-0.05, 1, 0), knee=vector(0.6, 0, 1))
        contact = Leg(ankle(0.05, 0.95, 0.125), toes=vector(-0.1, 1, 0.2), knee=vector(0.45, 0, 1))
        through = Leg(ankle(0.1, 0.995, 0.42), toes=vector(0, 0.7, 0.7), knee=vector(0.2, 0, 1))
        onward = replace(contact, ankle=ankle(0.04, 1.03, 0.17))

        skin = posed_points(skeleton, Pose(trunk, arm, arm, resting, resting), figure.limbs)
        self.armrest_height = skin[abs(skin[:, 0] - ARMREST_X) < 0.045, 2].min()

        # The ball lies just where the toe arrives.
        toe = shoe(contact)
        places = vector(0, np.arange(1.4, 0.5, -0.001), BALL_RADIUS)
        gaps = length(toe[toe[:, 1] > toe[:, 1].max() - 0.06] - places[:, None]).min(axis=1)
        self.home = places[np.argmax(gaps < BALL_RADIUS + 0.001)]

        legs = {
            "wind-up": sweep(resting, replace(resting, ankle=ankle(0.24, 0.88, 0.24)), drawn),
            "load": sweep(drawn, cocked),
            "swing": sweep(cocked, replace(contact, ankle=ankle(0.07, 0.84, 0.15)), contact),
            "follow": sweep(contact, onward, through),
            "return": sweep(through, replace(through, ankle=ankle(0.27, 0.98, 0.3)), resting),
        }
        self.clips = {}
        for name, leg in legs.items():
            self.clips["right", name] = bake(skeleton, Pose(trunk, arm, arm, leg, resting))
            self.clips["left", name] = bake(skeleton, Pose(trunk, arm, arm, resting, leg))
