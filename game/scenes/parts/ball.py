"""The ball in play, and the fresh one that takes its place for the next trial."""

import numpy as np
import panda3d.core as p3d

from assets.meshes.shapes import sphere
from assets.meshes.vectors import Y
from game.avatar.easing import minimum_jerk
from game.scenes.parts.flight import SWAP_SECONDS
from game.scenes.parts.lit_scene import LitScene


class Balls:
    def __init__(
        self, scene: LitScene, radius: float, picture: np.ndarray, gloss: float, home: np.ndarray
    ) -> None:
        self._radius, self._home, self._shades = radius, home, scene.ball_shades
        mesh = sphere(radius, 64).turned(Y, 90).painted("#ffffff", gloss=gloss)
        ball = scene.add("ball", mesh, picture)
        self._nodes = (ball, ball.copy_to(scene.node))
        self._nodes[1].set_name("fresh ball")

    def show(self, place: np.ndarray, spin: float, seconds_left: float = SWAP_SECONDS) -> None:
        """`spin` is degrees of backspin. The balls swap as the result's last seconds run out."""
        swapped = minimum_jerk(seconds_left, SWAP_SECONDS, 0.05)
        self._put(0, place, spin, 1 - swapped)
        # It grows from its lowest point, so that it rests on its support all the while.
        self._put(1, self._home - (0, 0, self._radius * (1 - swapped)), 0, swapped)

    def _put(self, index: int, place: np.ndarray, spin: float, size: float) -> None:
        node = self._nodes[index]
        x, y, z = place.tolist()
        if size < 0.01:
            node.hide()
            self._shades[index] = p3d.Vec4(0, 0, -9, 0)
        else:
            node.show()
            node.set_pos_hpr_scale((x, y, z), (0, 25 + spin, 0), (size, size, size))
            self._shades[index] = p3d.Vec4(x, y, z, self._radius * size)
