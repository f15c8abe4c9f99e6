"""A pair of scoreboards, one to each side, so that a patient with neglect sees one."""

import numpy as np

from assets.meshes.mesh import join
from assets.meshes.shapes import box, pane, star
from assets.shaders import load_shader
from game.overlay.label import Label
from game.scenes.parts.lit_scene import LitScene, Triple
from game.view import Tally


class Scoreboards:
    def __init__(
        self, scene: LitScene, right: Triple, width: float, *, fixture: bool = True
    ) -> None:
        """Without a tally, a `fixture` stays there blank, and any other board is hidden."""
        board = scene.add(
            "scoreboard",
            join(
                [
                    box((1.0, 0.06, 0.62), (0, 0.035, 0), 0.025).painted("#39445a", gloss=0.5),
                    pane(-0.47, 0.47, -0.28, 0.28).painted("#0d1322", glow=0.7),
                    pane(-0.4, 0.4, -0.075, -0.067, -0.004).painted("#39445a", glow=1),
                    star(0.11).moved((-0.3, -0.004, 0.095)).painted("#ffc533", glow=1),
                ]
            ),
        )
        figures = board.attach_new_node("figures")
        figures.set_shader(load_shader("figures"), 1)  # dims with the scene
        self._optional = figures if fixture else board
        self._points = Label(figures, "#ffc533", large=True)
        self._trial = Label(figures, "#dfe9f5", large=True)
        self._points.node.set_pos(0.12, -0.006, 0.1)
        self._trial.node.set_pos(0, -0.006, -0.175)
        board.detach_node()
        for side in (-1, 1):
            mount = scene.node.attach_new_node("mount")
            mount.set_pos(*np.multiply(right, (side, 1, 1)))
            mount.set_scale(width)
            board.instance_to(mount)

    def show(self, tally: Tally | None) -> None:
        if tally is None:
            self._optional.hide()
            return
        self._optional.show()
        self._points.write(str(tally.points), size=0.32, width=0.6, height=0.45)
        self._trial.write(f"{tally.trial} / {tally.trials}", size=0.16, width=0.85, height=0.22)
