"""The 3-D world that shows a View: every scene, the body in it, and the words before it."""

from collections.abc import Iterable

import panda3d.core as p3d

from foundation.appearance import Appearance
from foundation.catalogue import instance_of, resolved
from game.displays.display import DisplaySetup
from game.displays.graphics import Graphics
from game.overlay import label
from game.overlay.overlay import Overlay
from game.scenes.action import action_of
from game.scenes.parts.scene import Scene
from game.scenes.parts.shadow_map import ShadowMap
from game.view import Limb, View
from protocols.scenes import SCENE_KINDS

WINDOW_FOV = 80.0  # degrees, from the bottom of the flat window to its top
_DIMMED = 0.16  # the share of light that is left behind a notice


def build_scene(name: str, appearance: Appearance) -> Scene:
    with SCENE_KINDS.blaming(name):
        return instance_of(Scene)(resolved(SCENE_KINDS[name].picture)(appearance))


class Stage:
    def __init__(
        self,
        host: p3d.GraphicsOutput,
        *,
        appearance: Appearance,
        scenes: Iterable[str],
        text_shift: float = 0.0,
    ) -> None:
        """Build the named scenes. `text_shift` moves the words right, in degrees."""
        self.root = p3d.NodePath("stage")
        self.root.set_antialias(p3d.AntialiasAttrib.M_multisample)
        # The eye stays at the origin, and each scene is placed about it.
        self.eye = self.root.attach_new_node("eye")
        self._overlay = Overlay(self.eye, text_shift)
        self.scenes = {name: build_scene(name, appearance) for name in dict.fromkeys(scenes)}
        self._shown: Scene | None = None
        self._shadows = ShadowMap(host)
        self._brightness = p3d.PTA_float([1.0])
        self.root.set_shader_inputs(shadow_map=self._shadows.texture, brightness=self._brightness)
        for scene in self.scenes.values():
            scene.node.reparent_to(self.root)
            if host.get_gsg() is not None:
                scene.node.prepare_scene(host.get_gsg())
            scene.node.stash()

    def prepare(self, texts: Iterable[str]) -> None:
        """Draw the glyphs of words that will be shown, which spares their first frame the work."""
        for text in texts:
            label.prepare(text)

    def show(self, view: View) -> None:
        scene = self.scenes[view.scene]
        if scene is not self._shown:
            if self._shown is not None:
                self._shown.node.stash()
            scene.node.unstash()
            self._shadows.look_through(scene.sun)
            self._shown = scene
        self._brightness[0] = _DIMMED if view.notice else 1.0
        self._overlay.show(view, scene.show(view))

    def limb_place(self, view: View) -> p3d.Point3 | None:
        """Where the part of the body that `view` is about was last shown, from the eye's home."""
        scene = self.scenes[view.scene]
        place = scene.limb_place(view.limb.side if view.limb else view.side)
        return None if place is None else self.eye.get_relative_point(scene.node, place)

    def close(self) -> None:
        self._shadows.close()
        self.root.node().remove_all_children()
        self.scenes.clear()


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
