"""A limb of tinted glass that shows the movement, beside the patient's own."""

import math
from dataclasses import replace

import numpy as np
import panda3d.core as p3d

from assets.body.figure import Figure
from assets.body.skeleton import ARM, BONES, LEG, PHALANGES, SPINE
from assets.meshes.mesh import Mesh, join
from assets.meshes.node import make_node, never_cull
from assets.meshes.shapes import sphere
from assets.shaders import load_shader
from game.avatar.avatar import Avatar
from game.avatar.easing import minimum_jerk

# These follow all that is solid. The guide's depth comes first, so that only its nearest surface
# shows. The rim outlines it everywhere. The mask keeps the tint off the patient's own skin, which
# it would turn grey.
_PASSES = ("guide-depth", "guide-rim", "guide-mask", "guide-tint", "guide-ball")
_FIRST_PASS = 20


def arms(figure: Figure) -> Mesh:
    return _following(figure.silhouette, ARM[1:] + PHALANGES)


def legs(figure: Figure) -> Mesh:
    feet = [BONES.index("foot_r"), BONES.index("foot_l")]
    outfit = figure.outfit
    shoes = outfit.only((outfit.weights[:, feet].sum(axis=1)[outfit.triangles] == 1).all(axis=1))
    return _following(join([figure.silhouette, shoes]), LEG)


def trunk(figure: Figure) -> Mesh:
    return _following(figure.silhouette, SPINE + ARM[:-1])


def _following(mesh: Mesh, bones: tuple[str, ...]) -> Mesh:
    share = mesh.weights[:, [bone.startswith(bones) for bone in BONES]].sum(axis=1)
    marked = replace(mesh, uv=np.outer(np.clip(2 * share - 1, 0, 1), (1, 0)))
    return marked.only((share[mesh.triangles] > 0.5).any(axis=1))


def _as_pass(path: p3d.NodePath, name: str) -> None:
    path.set_shader(load_shader(name))
    path.set_bin("fixed", _FIRST_PASS + _PASSES.index(name))
    path.set_attrib(p3d.DepthTestAttrib.make(p3d.DepthTestAttrib.M_less_equal))
    if name in ("guide-depth", "guide-mask"):
        path.set_attrib(p3d.ColorWriteAttrib.make(p3d.ColorWriteAttrib.C_off))
    else:
        path.set_transparency(p3d.TransparencyAttrib.M_alpha)
        path.set_depth_write(False)


class Guide:
    def __init__(self, mesh: Mesh, avatar: Avatar) -> None:
        self._avatar = avatar
        self.node = avatar.node.get_parent().attach_new_node("guide")
        self.node.set_transform(avatar.node.get_transform())
        glass = make_node("glass", mesh)
        for name in _PASSES[:-1]:
            _as_pass(glass.copy_to(self.node), name)
        self._opacity = p3d.PTA_float([0.0])
        poses = p3d.PTA_LVecBase4f.empty_array(4 * len(BONES))
        self.bones, self._own_bones = np.asarray(memoryview(poses)).reshape(2, len(BONES), 8)
        self.node.set_shader_inputs(bones=poses, opacity=self._opacity)
        never_cull(self.node)

    def show(self, bones: np.ndarray, opacity: float) -> None:
        """Call it once the avatar is posed."""
        self.bones[:], self._own_bones[:], self._opacity[0] = bones, self._avatar.bones, opacity
        if opacity > 0:
            self.node.show()
        else:
            self.node.hide()


class GuideBall:
    """The guide plays a ball of its own, and never the real one."""

    def __init__(self, parent: p3d.NodePath, radius: float) -> None:
        self.node = make_node("guide ball", sphere(radius, 40))
        self.node.reparent_to(parent)
        self._opacity = p3d.PTA_float([0.0])
        self.node.set_shader_input("opacity", self._opacity)
        _as_pass(self.node, "guide-ball")

    def show(self, place: np.ndarray, real_place: np.ndarray, opacity: float) -> None:
        if opacity <= 0:
            self.node.hide()
            return
        apart = minimum_jerk(math.dist(place, real_place), 0.005, 0.08)
        self._opacity[0] = opacity * apart
        self.node.set_pos(*place.tolist())
        self.node.show()
