"""Side bending, shown by a coach who faces the patient and moves as a mirror image would."""

import numpy as np
import panda3d.core as p3d

from assets.body.figure import make_figure
from assets.body.skeleton import Skeleton
from assets.meshes.mesh import join
from assets.meshes.vectors import Z, vector
from foundation.appearance import Appearance
from foundation.channels import BodySide
from game.avatar import guide
from game.avatar.avatar import Avatar
from game.avatar.clip import bake, sample
from game.avatar.fingers import FLAT, RELAXED
from game.avatar.kinematics import eye_of, solve_spine
from game.avatar.pose import Arm, Pose, Trunk
from game.avatar.postures import hand_on_thigh, sitting
from game.scenes.leaning import leftwards
from game.scenes.parts import studio
from game.scenes.parts.lit_scene import LitScene
from game.scenes.parts.scene import TextPlace
from game.view import View

_COACH_AT = 1.45  # metres ahead
_BEND = 27.0  # degrees


class TrunkBending(LitScene):
    def __init__(self, appearance: Appearance) -> None:
        super().__init__(appearance)
        figure = make_figure(appearance)
        skeleton = figure.skeleton
        trunk, leg = sitting(skeleton)
        self.light(studio.LIGHTING, eye_of(skeleton, trunk), focus=(0, 0.75, 0.6), span=2.9)
        arm = hand_on_thigh(skeleton, trunk, leg, 0.45)
        self.avatar = Avatar(figure, self.node, self.casters)
        self.avatar.pose(bake(skeleton, Pose(trunk, arm, arm, leg, leg))[0])

        self.coach = Avatar(make_figure(appearance, "#e8703a"), self.node, self.casters, own=False)
        for path in (self.coach.node, self.coach.shadow):
            path.set_pos_hpr((0, _COACH_AT, 0), (180, 0, 0))
        self.guide = guide.Guide(guide.trunk(figure), self.coach)
        bends = np.linspace(-_BEND, _BEND, 49)
        right, left = (_hanging_arm(skeleton, Trunk(trunk.hips, bend=b)) for b in (bends, -bends))
        self._clip = bake(skeleton, Pose(Trunk(trunk.hips, bend=bends), right, left, leg, leg))

        self._scoreboards = studio.add_studio(self)
        stool = studio.stool(trunk.hips)
        self.add("stools", join([stool, stool.turned(Z, 180).moved((0, _COACH_AT, 0))]), casts=True)

    def show(self, view: View) -> TextPlace:
        self._scoreboards.show(view.tally)
        # The coach's right is on the patient's left.
        bending = view.movement == "bend"
        lean = leftwards(view.elapsed, view.duration, view.beat, view.side) if bending else 0.0
        self.coach.pose(sample(self._clip, (1 + (view.limb.along if view.limb else lean)) / 2))
        self.guide.show(sample(self._clip, (1 + lean) / 2), view.guide)
        return TextPlace(13)

    def limb_place(self, side: BodySide) -> p3d.Point3:
        return self.coach.place_of("spine_03")


def _hanging_arm(skeleton: Skeleton, trunk: Trunk) -> Arm:
    shoulder = solve_spine(skeleton, trunk)[3](skeleton.arm[0])
    # On the side that rises, the arm lies against the body instead of hanging through it.
    x = np.maximum(shoulder[..., 0] + 0.08, 0.27) + 0.01
    drop = np.sqrt((0.965 * skeleton.arm_length) ** 2 - (x - shoulder[..., 0]) ** 2)
    wrist = vector(x, shoulder[..., 1] + 0.06, shoulder[..., 2] - drop)
    return Arm(
        wrist, vector(0.1, 0.15, -1), vector(1, 0.35, 0), vector(0.5, -1, 0), (RELAXED + FLAT) / 2
    )
