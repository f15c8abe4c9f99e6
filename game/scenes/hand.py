"""Four hand movements at a table. The forearms lie on a wedge, which lifts the hands into view."""

from dataclasses import replace

import numpy as np
import panda3d.core as p3d

from assets.body.figure import Figure, make_figure
from assets.meshes.mesh import Mesh, both_sides, join
from assets.meshes.shapes import box, lathe, tube
from assets.meshes.vectors import X, turn, vector
from assets.textures import patterns
from foundation.appearance import Appearance
from foundation.channels import BodySide
from game.avatar import guide
from game.avatar.avatar import Avatar
from game.avatar.clip import bake, sample
from game.avatar.easing import minimum_jerk
from game.avatar.fingers import RELAXED
from game.avatar.grips import fist, pinch
from game.avatar.kinematics import eye_of, posed_points
from game.avatar.pose import Arm, Pose, sweep
from game.avatar.postures import sitting
from game.scenes.parts import studio
from game.scenes.parts.lit_scene import LitScene
from game.scenes.parts.scene import TextPlace
from game.view import View

_MOVE_SECONDS = 0.6
_OPEN = [(-16, -8, -6, -6), (-21, -6, 0, 0), (-6, -6, 0, 0), (8, -6, 0, 0), (24, -6, 0, 0)]
_TIP_PINCH = [(30, 5, 15, 30), (-4, 42, 55, 35), (0, 12, 14, 6), (5, 4, 10, 5), (12, -2, 6, 4)]
_ALL_TIPS = [
    (45, 10, 10, 15),
    (4, 55, 30, 15),
    (0, 56, 36, 15),
    (-6, 60, 32, 15),
    (-16, 64, 20, 12),
]


def hand_shapes(figure: Figure) -> dict[str, np.ndarray]:
    bunched = [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3), (3, 4)]
    return {
        "tip-pinch": pinch(figure, np.array(_TIP_PINCH, float), [(0, 1)]),
        "multi-tip-pinch": pinch(figure, np.array(_ALL_TIPS, float), bunched),
        "close": fist(figure.skeleton),
        "open": np.array(_OPEN, float),
    }


class Hand(LitScene):
    def __init__(self, appearance: Appearance) -> None:
        super().__init__(appearance)
        figure = make_figure(appearance)
        skeleton = figure.skeleton
        trunk, leg = sitting(skeleton)
        eye = eye_of(skeleton, trunk)
        # With the thumb up, the eye sees the fingers from the side, where a pinch shows best.
        resting = Arm(
            wrist=eye + skeleton.arm_length / 0.5 * vector(0.13, 0.345, -0.205),
            pointing=vector(-0.05, 1, 0.68),
            back=vector(1, -0.25, 0.45),
            elbow=vector(0.55, 0, -1),
            fingers=RELAXED,
        )
        still = Pose(trunk, resting, resting, leg, leg)
        self._clips = {}
        skin = [posed_points(skeleton, still, figure.limbs)]
        for name, shape in hand_shapes(figure).items():
            posed = replace(resting, fingers=shape)
            if name == "open":  # from the side, spread fingers would hide one another
                posed = replace(posed, back=vector(1, -0.9, 1.4))
            # The thumb waits, so that closing fingers pass under it.
            halfway = np.vstack([RELAXED[:1], (RELAXED[1:] + shape[1:]) / 2])
            arm = sweep(resting, replace(posed, fingers=halfway), posed)
            self._clips[name, "right"] = bake(skeleton, replace(still, right_arm=arm))
            self._clips[name, "left"] = bake(skeleton, replace(still, left_arm=arm))
            self._clips[name, "both"] = bake(skeleton, replace(still, right_arm=arm, left_arm=arm))
            skin.append(posed_points(skeleton, replace(still, right_arm=posed), figure.limbs))

        self.light(studio.LIGHTING, eye, focus=(0, 0.3, 0.75), span=1.7)
        self.avatar = Avatar(figure, self.node, self.casters)
        self.guide = guide.Guide(guide.arms(figure), self.avatar)
        self._scoreboards = studio.add_studio(self)
        points = np.vstack(skin)
        self._furnish(points[points[:, 2] > trunk.hips[2] + 0.15], trunk.hips)

    def _furnish(self, arms: np.ndarray, hips: np.ndarray) -> None:
        """Set the table under the elbows, and the wedge under the forearms."""
        elbow = arms[arms[:, 2].argmin()]
        height, edge = elbow[2] - 0.002, elbow[1] - 0.05
        top = box((1.3, 0.8, 0.035), (0, edge + 0.4, height - 0.0175), 0.012)
        wood = patterns.planks("#6b452a", "#9a6d44", count=8, joints=0)
        self.add("table", top.painted("#ffffff", gloss=0.45).tiled(1.1, (1, 0)), wood, casts=True)

        self.add("wedge", _wedge(arms, height).painted("#2f4f6f", gloss=0.05), casts=True)
        legs = [
            tube([(0.58, edge + y, 0), (0.58, edge + y, height - 0.02)], 0.022)
            for y in (0.08, 0.72)
        ]
        cup = lathe(
            [(0.03, 0), (0.04, 0.01), (0.042, 0.09), (0.038, 0.09), (0.035, 0.02), (0, 0.02)]
        )
        things = [
            both_sides(*legs).painted("#e9e7e1", gloss=0.4),
            studio.stool(hips),
            studio.plant(4).scaled(0.22).moved((-0.5, edge + 0.52, height)),
            cup.painted("#ee7b30", gloss=0.7).moved((0.48, edge + 0.52, height)),
        ]
        self.add("things", join(things), casts=True)

    def show(self, view: View) -> TextPlace:
        self._scoreboards.show(view.tally)
        move = min(_MOVE_SECONDS, view.duration / 3)
        share = minimum_jerk(min(view.elapsed, view.duration - view.elapsed), 0, move)
        by_clock, limb = self._pose(view.movement, view.side, share), view.limb
        self.avatar.pose(self._pose(limb.movement, limb.side, limb.along) if limb else by_clock)
        self.guide.show(by_clock, view.guide)
        return TextPlace(6)

    def limb_place(self, side: BodySide) -> p3d.Point3:
        return self.avatar.place_of("hand", side)

    def _pose(self, movement: str, side: str, share: float) -> np.ndarray:
        if movement == "ready":
            return self._clips["open", "both"][0]
        return sample(self._clips[movement, side], share)


def _wedge(arms: np.ndarray, table: float) -> Mesh:
    """The cushion that comes nearest to the wrists without entering any of the arms' points."""
    wrists = arms[:, 1].max() - 0.16
    slopes = np.arange(15.0, 45.0)
    rises = np.tan(np.radians(slopes))
    heights = (arms[:, 2] - rises[:, None] * (arms[:, 1] - wrists)).min(axis=1)
    best = heights.argmax()
    uphill, normal = turn(X, slopes[best]).T[1:]
    surface, end = vector(0, wrists, heights[best]) @ normal, (arms @ uphill).max() + 0.04
    block = box((0.56, 0.7, 0.5), (0, end - 0.35, surface - 0.25), 0.025).turned(X, slopes[best])
    # The block's lower end slides uphill, and its underside up, until both meet the table top.
    points = block.points
    below_top = surface - points @ normal
    toe = points + below_top[:, None] * normal
    toe += np.maximum(table - 0.005 - toe[:, 2], 0)[:, None] * uphill / uphill[2]
    room = (toe[:, 2] - table + 0.005) / normal[2]
    points = toe - np.minimum(below_top, room)[:, None] * normal
    return replace(block, points=points)
