"""Getting the stage ready for a display."""

import panda3d.core as p3d

from game.displays.display import DisplaySetup
from game.displays.graphics import Graphics
from game.scenes.action import action_of
from game.stage import Stage
from game.view import Limb, View
from protocols.scenes import SCENE_KINDS


def build_stage(host: p3d.GraphicsOutput, setup: DisplaySetup) -> Stage:
    scenes = sorted(setup.scenes)
    stage = Stage(host, appearance=setup.appearance, scenes=scenes, text_shift=setup.text_shift)
    stage.prepare(setup.texts)
    return stage


def warm_up(stage: Stage, graphics: Graphics, setup: DisplaySetup) -> None:
    """Draw each scene once, so that no shader or texture is first loaded at a cue."""
    for scene in [*sorted(setup.scenes - {"black"}), "black"]:
        movement = "result" if action_of(scene).way else "ready"
        with SCENE_KINDS.blaming(scene):
            stage.show(View(scene, movement, 0.1, 3, limb=Limb(), guide=1e-6))
        graphics.engine.render_frame()
