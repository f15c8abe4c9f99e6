"""The body in the scene graph, skinned on the GPU."""

from functools import cache

import numpy as np
import panda3d.core as p3d

from assets.body.figure import Figure
from assets.body.skeleton import BONES
from assets.meshes.node import make_node, never_cull
from assets.shaders import load_shader
from assets.textures.patterns import noise
from assets.textures.texture import make_volume
from foundation.channels import BodySide


class Avatar:
    def __init__(
        self, figure: Figure, parent: p3d.NodePath, casters: p3d.NodePath, *, own: bool = True
    ) -> None:
        """The patient's `own` body has no head, but its shadow has."""
        skeleton = figure.skeleton
        self._joints = {
            "hand": skeleton.fingers[2, 0],  # the middle knuckle
            "foot": skeleton.leg[2],
            "spine_03": skeleton.spine[3],
        }
        self.node = parent.attach_new_node("patient" if own else "coach")
        self.node.set_shader(load_shader("body"))
        self.node.set_shader_input("mottle", make_volume(_mottle()))
        make_node("limbs", figure.limbs).reparent_to(self.node)
        make_node("outfit", figure.outfit).reparent_to(self.node)
        if not own:
            make_node("head", figure.head).reparent_to(self.node)
        self.shadow = make_node("silhouette", figure.silhouette)
        self.shadow.reparent_to(casters)
        self.shadow.set_shader(load_shader("body-shadow"))

        bones = p3d.PTA_LVecBase4f.empty_array(2 * len(BONES))
        self.bones = np.asarray(memoryview(bones)).reshape(len(BONES), 8)
        for path in (self.node, self.shadow):
            path.set_shader_input("bones", bones)
            never_cull(path)

    def pose(self, bones: np.ndarray) -> None:
        """Take up one frame of a baked clip."""
        self.bones[:] = bones

    def place_of(self, part: str, side: BodySide = "both") -> p3d.Point3:
        """In the scene, as now posed. For both sides, it is the point between them."""
        x, y, z = self._joints[part]
        right, left = {f"{part}_r": (x, y, z)}, {f"{part}_l": (-x, y, z)}
        sides = {"right": right, "left": left, "both": right | left}
        joints = {part: (x, y, z)} if part in BONES else sides[side]
        places = [_carried(self.bones[BONES.index(bone)], at) for bone, at in joints.items()]
        return self.node.get_mat().xform_point(sum(places, p3d.Vec3()) / len(places))


def _carried(bone: np.ndarray, point: tuple[float, float, float]) -> p3d.Vec3:
    """By a dual quaternion, as in the skinning shader."""
    x, y, z, w, *dual_axis, dual_w = (bone / np.linalg.norm(bone[:4])).tolist()
    axis, dual = p3d.Vec3(x, y, z), p3d.Vec3(*dual_axis)
    shift = (dual * w - axis * dual_w + axis.cross(dual)) * 2
    return p3d.Quat(w, x, y, z).xform(p3d.Vec3(*point)) + shift


@cache
def _mottle() -> np.ndarray:
    return 0.5 + 0.2 * noise((32, 32, 32), 2.5, 8)
