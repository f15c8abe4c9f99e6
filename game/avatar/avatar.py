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


class Avatar:
    def __init__(
        self, figure: Figure, parent: p3d.NodePath, casters: p3d.NodePath, *, own: bool = True
    ) -> None:
        """The patient's `own` body has no head, but its shadow has."""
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


@cache
def _mottle() -> np.ndarray:
    return 0.5 + 0.2 * noise((32, 32, 32), 2.5, 8)
