"""The ball in play, the fresh one that takes its place, and the net that gives way to it."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import panda3d.core as p3d

from assets.meshes.mesh import join
from assets.meshes.shapes import sphere, tube
from assets.meshes.vectors import Y
from assets.shaders import load_shader
from game.avatar.easing import minimum_jerk
from game.scenes.parts.flight import SWAP_SECONDS
from game.scenes.parts.lit_scene import LitScene


class Balls:
    def __init__(
        self, scene: LitScene, radius: float, picture: np.ndarray, gloss: float, home: np.ndarray
    ) -> None:
        self._radius, self._home, self._shades = radius, home.tolist(), scene.ball_shades
        self._states: list[tuple[float, ...]] = [(), ()]
        mesh = sphere(radius, 64).turned(Y, 90).painted("#ffffff", gloss=gloss)
        ball = scene.add("ball", mesh, picture)
        self._nodes = (ball, ball.copy_to(scene.node))
        self._nodes[1].set_name("fresh ball")

    def show(self, place: np.ndarray, spin: float, seconds_left: float = SWAP_SECONDS) -> None:
        """`spin` is degrees of backspin. The balls swap as the result's last seconds run out."""
        swapped = minimum_jerk(seconds_left, SWAP_SECONDS, 0.05)
        self._put(0, *place.tolist(), spin, 1 - swapped)
        # It grows from its lowest point, so that it rests on its support all the while.
        x, y, z = self._home
        self._put(1, x, y, z - self._radius * (1 - swapped), 0, swapped)

    def _put(self, index: int, *state: float) -> None:
        if state == self._states[index]:
            return
        self._states[index], node = state, self._nodes[index]
        x, y, z, spin, size = state
        if size < 0.01:
            node.hide()
            self._shades[index] = p3d.Vec4(0, 0, -9, 0)
        else:
            node.show()
            node.set_pos_hpr_scale((x, y, z), (0, 25 + spin, 0), (size, size, size))
            self._shades[index] = p3d.Vec4(x, y, z, self._radius * size)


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
        self._dented = True
        self.rest()

    def push(self, centre: Iterable[float], width: float, by: Iterable[float]) -> None:
        self._dent[0] = p3d.Vec4(*centre, width)
        self._dent[1] = p3d.Vec4(*by, 0)
        self._dented = True

    def rest(self) -> None:
        if self._dented:
            self.push((0, 0, 0), 1, (0, 0, 0))
            self._dented = False
