"""One first-person picture, in a window or in a buffer."""

import panda3d.core as p3d
from PIL.Image import Image

from game.displays.display import Display, DisplaySetup
from game.displays.graphics import FAR, NEAR, Graphics, Keyboard, add_camera
from game.displays.onlookers import Thumbnail
from game.displays.stage import WINDOW_FOV, build_stage, warm_up
from game.view import View

SIZE = (1280, 720)


class _FlatDisplay(Display):
    def __init__(self, setup: DisplaySetup, graphics: Graphics, output: p3d.GraphicsOutput) -> None:
        super().__init__(setup)
        self._graphics = graphics
        self._output = output
        self._stage = build_stage(output, setup)
        self._lens = p3d.PerspectiveLens()
        self._lens.set_near_far(NEAR, FAR)
        self._size = (0, 0)
        self._fit()
        add_camera(output, self._stage.eye, self._lens)
        self._kept = p3d.Texture()
        output.add_render_texture(self._kept, p3d.GraphicsOutput.RTM_triggered_copy_texture)
        self._thumbnail = Thumbnail(graphics, self._kept, SIZE) if setup.glimpses else None
        warm_up(self._stage, graphics, setup)

    def draw(self, view: View, *, keep: bool = False) -> None:
        self._fit()
        self._stage.show(view)
        self.frame_done()
        if keep or (self._thumbnail and self._thumbnail.due):
            self._output.trigger_copy()
        self._graphics.engine.render_frame()
        # Panda3D would otherwise show this frame only when the next one begins.
        self._graphics.engine.flip_frame()
        if self._thumbnail:
            self.glimpse = self._thumbnail.after_frame()

    def picture(self) -> Image:
        return self._graphics.image_of(self._kept)

    def close(self) -> None:
        self._stage.close()
        self._graphics.close()

    def _fit(self) -> None:
        size = tuple(self._output.get_size())
        if size != self._size and all(size):
            self._size = size
            self._lens.set_aspect_ratio(size[0] / size[1])
            self._lens.set_min_fov(WINDOW_FOV)


class OffscreenDisplay(_FlatDisplay):
    frame_interval = 1 / 30

    def __init__(self, setup: DisplaySetup) -> None:
        graphics = Graphics(on_screen=False)
        super().__init__(setup, graphics, graphics.buffer(SIZE))


class WindowDisplay(_FlatDisplay):
    frame_interval = 1 / 240  # v-sync sets the pace; this only caps a driver that ignores it
    keys = Keyboard.HELP

    def __init__(self, setup: DisplaySetup) -> None:
        graphics = Graphics(on_screen=True)
        window = graphics.window(SIZE)
        super().__init__(setup, graphics, window)
        self._keyboard = Keyboard(window)
        self._controls = setup.controls
        setup.controls.attended = True

    def draw(self, view: View, *, keep: bool = False) -> None:
        super().draw(view, keep=keep)
        for command in self._keyboard.pressed():
            self._controls.send(command)
