"""A net whose cords give way to the ball, in the vertex shader."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import panda3d.core as p3d

from assets.meshes.mesh import join
from assets.meshes.shapes import tube
from assets.shaders import load_shader
from game.scenes.parts.lit_scene import LitScene


class Net:
    def __init__(
        self,
        scene: LitScene,
        cords: Iterable[np.ndarray],
        thickness: float,
        slack: Callable[[np.ndarray], np.ndarray],
    ) -> None:
        """`slack` says how freely (n, 3) points move: 0 where the net is tied, up to 1."""
        mesh = join(tube(cord, thickness / 2, 3) for cord in cords).painted("#f4f4f0", glow=0.35)
        node = scene.add("net", replace(mesh, uv=np.outer(slack(mesh.points), (1, 0))))
        self._dent = p3d.PTA_LVecBase4f.empty_array(2)
        node.set_shader(load_shader("net"))
        node.set_shader_input("dent", self._dent)
        self.rest()

    def push(self, centre: Iterable[float], width: float, by: Iterable[float]) -> None:
        self._dent[0] = p3d.Vec4(*centre, width)
        self._dent[1] = p3d.Vec4(*by, 0)

    def rest(self) -> None:
        self.push((0, 0, 0), 1, (0, 0, 0))
