"""The scenes without a body."""

from math import ceil

import numpy as np

from assets.meshes.mesh import Mesh, join, mix
from assets.meshes.node import make_node
from assets.meshes.shapes import arc, pane, sheet
from assets.shaders import load_shader
from assets.textures import patterns
from assets.textures.patterns import noise
from foundation.appearance import Appearance
from foundation.wording import on_a_clock
from game.overlay.overlay import DISTANCE
from game.scenes.parts.lit_scene import add_sky
from game.scenes.parts.scene import Scene, TextPlace
from game.view import View


class Black(Scene):
    def show(self, view: View) -> TextPlace:
        return TextPlace(0, page=True)


class Cross(Scene):
    def __init__(self, appearance: Appearance) -> None:
        super().__init__(appearance)
        bars = [pane(-x, x, -z, z, DISTANCE) for x, z in ((0.11, 0.011), (0.011, 0.11))]
        make_node("cross", join(bars).painted("#d8d8d8")).reparent_to(self.node)
        self.node.set_shader(load_shader("backdrop"))

    def show(self, view: View) -> TextPlace:
        return TextPlace(-11)


class Page(Scene):
    """A quiet backdrop for a text or a countdown."""

    def __init__(self, appearance: Appearance) -> None:
        super().__init__(appearance)
        stops = {-70.0: "#0b1322", -24: "#1b3350", 0: "#172b48", 60: "#0b1322"}
        add_sky(self.node, patterns.gradient(stops))

    def show(self, view: View) -> TextPlace:
        return TextPlace(0, page=True)


class Break(Scene):
    """A lake among hills at dusk."""

    def __init__(self, appearance: Appearance) -> None:
        super().__init__(appearance)
        add_sky(self.node, patterns.dusk())
        make_node("hills", join(_ridge(row) for row in range(3))).reparent_to(self.node)
        self.node.set_shader(load_shader("backdrop"))

    def show(self, view: View) -> TextPlace:
        return TextPlace(17, clock=on_a_clock(ceil(view.duration - view.elapsed)))


def _ridge(row: int) -> Mesh:
    """A ring of hills over its reflection. Row 0 is the furthest and palest."""
    steps = 720
    shore = arc(220 - 30 * row, steps=steps)
    outline = noise((steps,), 45, 20 + row, rough=True)
    height = np.maximum(11 - 4 * row + (4 - 0.5 * row) * np.append(outline, outline[0]), 0.3)
    lifts = np.array([-0.9, -0.001, 0, 1])[:, None, None] * height[:, None] * (0, 0, 1)
    colour = mix("#6f6c8c", "#1f2c48", (row / 2) ** 0.5)
    shades = np.repeat([0.75, 0.55, 1.15, 0.9], steps + 1)[:, None]
    return sheet(shore + lifts).inside_out().painted(colour * shades)
