"""Getting the stage ready for a display."""

import panda3d.core as p3d

from game.displays.display import DisplaySetup
from game.displays.graphics import Graphics
from game.stage import Stage
from game.view import View


def build_stage(host: p3d.GraphicsOutput, setup: DisplaySetup) -> Stage:
    scenes = sorted(setup.scenes)
    stage = Stage(host, appearance=setup.appearance, scenes=scenes, text_shift=setup.text_shift)
    stage.prepare(setup.texts)
    return stage


def warm_up(stage: Stage, graphics: Graphics, setup: DisplaySetup) -> None:
    """Draw each scene once, so that no shader or texture is first loaded at a cue."""
    for scene in [*sorted(setup.scenes - {"black"}), "black"]:
        stage.show(View(scene))
        graphics.engine.render_frame()
