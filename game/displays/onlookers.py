"""What the therapist sees of the patient's picture: a mirror window, and a small copy."""

import time

import panda3d.core as p3d

from game.controls import Command
from game.displays.display import Glimpse
from game.displays.graphics import Graphics, Keyboard, show_texture

MIRROR_SIZE = (960, 720)
_THUMBNAIL_SIZE = (480, 270)
_EVERY = 0.5  # seconds


class Mirror:
    """It shows the eye's own texture, so it costs no third drawing of the scene."""

    def __init__(
        self, window: p3d.GraphicsWindow, eye: p3d.Texture, eye_size: tuple[int, int]
    ) -> None:
        self._window = window
        self._keyboard = Keyboard(window)
        self._status: str | None = None
        self._size = (0, 0)
        self._height = eye_size[1] / eye_size[0]
        self._lens = show_texture(window, eye, self._height)

    def update(self, fault: str) -> list[Command]:
        size = tuple(self._window.get_size())
        if size != self._size and all(size):
            self._size = size
            width = min(1.0, self._height * size[0] / size[1])
            self._lens.set_film_size(width, width * size[1] / size[0])
        if fault != self._status:
            self._status = fault
            title = f"Ideomotor: {fault or 'Space pauses, C recentres, Esc stops'}"
            self._window.request_properties(p3d.WindowProperties(title=title))
        return self._keyboard.pressed()


class Thumbnail:
    """It shrinks the last frame's texture before the next frame is drawn.

    The graphics card is idle then, so reading the result back waits for no scene.
    """

    def __init__(self, graphics: Graphics, source: p3d.Texture, size: tuple[int, int]) -> None:
        self.due = True  # the coming frame must reach `source`
        self._latest: Glimpse | None = None
        self._next = 0.0
        self._texture = p3d.Texture("thumbnail")
        self._buffer = graphics.buffer(_THUMBNAIL_SIZE, smooth=False)
        self._buffer.set_sort(-1000)
        self._buffer.add_render_texture(self._texture, p3d.GraphicsOutput.RTM_copy_ram)
        self._buffer.active = False
        source.set_minfilter(p3d.SamplerState.FT_linear)
        lens = show_texture(self._buffer, source, size[1] / size[0])
        lens.set_film_size(1, _THUMBNAIL_SIZE[1] / _THUMBNAIL_SIZE[0])

    def after_frame(self) -> Glimpse | None:
        if self._buffer.active and self._texture.has_ram_image():
            whole = self._texture.num_components == 4
            pixels = (
                self._texture.get_ram_image() if whole else self._texture.get_ram_image_as("BGRA")
            )
            self._latest = Glimpse(_THUMBNAIL_SIZE, bytes(memoryview(pixels)))
        self._buffer.active = self.due
        if self.due:
            self._next = time.monotonic() + _EVERY
        self.due = time.monotonic() >= self._next
        return self._latest
