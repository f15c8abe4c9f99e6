"""Flat shapes with round corners, and the bar of live effort that is made of them."""

from dataclasses import replace
from functools import cache

import numpy as np
import panda3d.core as p3d

from assets.meshes.mesh import linear
from assets.meshes.node import make_node, never_cull
from assets.meshes.shapes import arc, fan
from assets.meshes.vectors import X
from assets.shaders import load_shader
from game.avatar.easing import clamp
from game.view import Meter

BAR_WIDTH, BAR_HEIGHT = 0.9, 0.09
_THICKNESS = 0.056
_COLOURS = ("#58b7f0", "#5fdc8f", "#ffc533")  # by the number of marks passed

_light = cache(lambda colour: linear(colour).tolist())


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
        self.node.set_color_scale(*_light(colour), opacity)

    def resize(self, width: float, height: float, radius: float = float("inf")) -> None:
        radius = min(radius, width / 2, height / 2)
        self._shape[0] = p3d.Vec4(width / 2 - radius, height / 2 - radius, radius, 0)


class EffortBar:
    def __init__(self, parent: p3d.NodePath) -> None:
        self.node = parent.attach_new_node("effort")
        Plate(self.node, "#46536e").resize(BAR_WIDTH, _THICKNESS)
        self._fill = Plate(self.node, _COLOURS[0])
        self._notches = self.node.attach_new_node("notches")
        self._marks: tuple[float, ...] = ()

    def show(self, meter: Meter) -> None:
        level = clamp(meter.level) if meter.level > 0 else 0.0  # also if it is not a number
        self._fill.resize(BAR_WIDTH * level, _THICKNESS)
        self._fill.node.set_x(BAR_WIDTH * (level - 1) / 2)
        self._fill.tint(_COLOURS[min(sum(level >= mark for mark in meter.marks), 2)])
        if meter.marks == self._marks:
            return
        self._marks = meter.marks
        while self._notches.get_num_children() < len(meter.marks):
            Plate(self._notches, "#ffffff").resize(0.012, BAR_HEIGHT)
        self._notches.get_children().hide()
        for notch, mark in zip(self._notches.get_children(), meter.marks, strict=False):
            notch.set_x(BAR_WIDTH * (clamp(mark) - 0.5))
            notch.show()
