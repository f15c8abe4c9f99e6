"""A burst of paper that grows with the score. It goes off behind the action, so hides none."""

from dataclasses import replace

import numpy as np
import panda3d.core as p3d

from assets.meshes.mesh import join
from assets.meshes.node import never_cull
from assets.meshes.shapes import pane
from assets.meshes.vectors import unit
from assets.shaders import load_shader
from game.avatar.easing import minimum_jerk
from game.scenes.parts.lit_scene import LitScene, Triple
from game.view import View

_COLOURS = ("#ffd23f", "#ffb000", "#ff6b6b", "#4ecdc4", "#5aa9ff", "#ffffff")
_SHARE = {1: 0.06, 2: 0.3, 3: 1.0}
_PIECES = 420


class Confetti:
    def __init__(self, scene: LitScene, centre: Triple, reach: float) -> None:
        rng = np.random.default_rng(5)
        piece = pane(-0.02, 0.02, -0.012, 0.012).scaled(reach)
        throws = unit(rng.normal(size=(_PIECES, 3)) * (1, 0.2, 1)) * (1, 0.3, 0.55) + (0, 0, 0.2)
        # The first pieces stay near, so that a small burst is also a tight one.
        ranks = np.linspace(0, 1, _PIECES)
        throws *= reach * (0.45 + np.sqrt(ranks) * rng.random(_PIECES))[:, None]
        pieces = [
            replace(
                piece.painted(_COLOURS[k % len(_COLOURS)]),
                normals=np.tile(throws[k], (4, 1)),
                uv=np.tile((ranks[k], rng.random()), (4, 1)),
            )
            for k in range(_PIECES)
        ]
        self._node = scene.add("confetti", join(pieces))
        self._burst = p3d.PTA_LVecBase4f.empty_array(1)
        self._node.set_pos(centre)
        self._node.set_two_sided(True)
        self._node.set_shader(load_shader("confetti"))
        self._node.set_shader_input("burst", self._burst)
        never_cull(self._node)

    def show(self, view: View, scores_at: float) -> None:
        seconds = view.elapsed - max(scores_at, view.scored_at)
        if view.movement != "result" or not view.score or seconds < 0:
            self._node.hide()
            return
        size = minimum_jerk(view.duration - view.elapsed, 0, 0.4) * minimum_jerk(seconds, 4, 3)
        self._burst[0] = p3d.Vec4(seconds, _SHARE[view.score], size, 0)
        self._node.show()
