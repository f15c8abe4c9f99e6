"""The 3-D world that shows a View: every scene, the body in it, and the words before it."""

from collections.abc import Iterable

import panda3d.core as p3d

from foundation.appearance import Appearance
from game.overlay import label
from game.overlay.overlay import Overlay
from game.scenes.catalogue import build_scene
from game.scenes.parts.scene import Scene
from game.scenes.parts.shadow_map import ShadowMap
from game.view import View

WINDOW_FOV = 80.0  # degrees, from the bottom of the flat window to its top

_DIMMED = 0.16  # the share of light that is left behind a notice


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

    def close(self) -> None:
        self._shadows.close()
        self.root.node().remove_all_children()
        self.scenes.clear()
