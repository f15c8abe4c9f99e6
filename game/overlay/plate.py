"""A flat shape with round corners, which can change its size without being rebuilt."""

from dataclasses import replace

import numpy as np
import panda3d.core as p3d

from assets.meshes.colour import linear
from assets.meshes.node import make_node, never_cull
from assets.meshes.shapes import arc, fan
from assets.meshes.vectors import X
from assets.shaders import load_shader


class Plate:
    def __init__(self, parent: p3d.NodePath, colour: str, opacity: float = 1.0) -> None:
        quarters = [arc(1, start, start + 90, 12) for start in (0, 90, 180, 270)]
        mesh = fan(np.vstack([*quarters, quarters[0][:1]])).turned(X, 90)
        # Each vertex's uv names its corner, and the shader moves it there.
        corners = np.repeat([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)], [13] * 4 + [1], axis=0)
        self.node = make_node("plate", replace(mesh, uv=np.vstack([corners, 0 * corners])))
        self._shape = p3d.PTA_LVecBase4f.empty_array(1)
        self.node.reparent_to(parent)
        self.node.set_shader(load_shader("plate"))
        self.node.set_shader_input("shape", self._shape)
        self.tint(colour, opacity)
        never_cull(self.node)

    def tint(self, colour: str, opacity: float = 1.0) -> None:
        self.node.set_color_scale(*linear(colour), opacity)

    def resize(self, width: float, height: float, radius: float = float("inf")) -> None:
        radius = min(radius, width / 2, height / 2)
        self._shape[0] = p3d.Vec4(width / 2 - radius, height / 2 - radius, radius, 0)
