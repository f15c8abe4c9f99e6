"""Live effort, with a notch at each level that earns another point."""

import panda3d.core as p3d

from game.avatar.easing import clamp
from game.overlay.plate import Plate
from game.view import Meter

WIDTH, HEIGHT = 0.9, 0.09
_THICKNESS = 0.056
_COLOURS = ("#58b7f0", "#5fdc8f", "#ffc533")  # by the number of marks passed


class EffortBar:
    def __init__(self, parent: p3d.NodePath) -> None:
        self.node = parent.attach_new_node("effort")
        Plate(self.node, "#46536e").resize(WIDTH, _THICKNESS)
        self._fill = Plate(self.node, _COLOURS[0])
        self._notches = self.node.attach_new_node("notches")

    def show(self, meter: Meter) -> None:
        level = clamp(meter.level) if meter.level > 0 else 0.0  # also if it is not a number
        self._fill.resize(WIDTH * level, _THICKNESS)
        self._fill.node.set_x(WIDTH * (level - 1) / 2)
        self._fill.tint(_COLOURS[min(sum(level >= mark for mark in meter.marks), 2)])
        while self._notches.get_num_children() < len(meter.marks):
            Plate(self._notches, "#ffffff").resize(0.012, HEIGHT)
        self._notches.get_children().hide()
        for notch, mark in zip(self._notches.get_children(), meter.marks, strict=False):
            notch.set_x(WIDTH * (clamp(mark) - 0.5))
            notch.show()
