"""A small copy of the patient's picture, twice a second, for the therapist's console."""

import time

import panda3d.core as p3d

from game.displays.display import Glimpse
from game.displays.graphics import Graphics, show_texture

_SIZE = (480, 270)
_EVERY = 0.5  # seconds


class Thumbnail:
    """It shrinks the last frame's texture before the next frame is drawn.

    The graphics card is idle then, so reading the result back waits for no scene.
    """

    def __init__(self, graphics: Graphics, source: p3d.Texture, size: tuple[int, int]) -> None:
        self.due = True  # the coming frame must reach `source`
        self._latest: Glimpse | None = None
        self._next = 0.0
        self._texture = p3d.Texture("thumbnail")
        self._buffer = graphics.buffer(_SIZE, smooth=False)
        self._buffer.set_sort(-1000)
        self._buffer.add_render_texture(self._texture, p3d.GraphicsOutput.RTM_copy_ram)
        self._buffer.active = False
        source.set_minfilter(p3d.SamplerState.FT_linear)
        lens = show_texture(self._buffer, source, size[1] / size[0])
        lens.set_film_size(1, _SIZE[1] / _SIZE[0])

    def after_frame(self) -> Glimpse | None:
        if self._buffer.active and self._texture.has_ram_image():
            whole = self._texture.num_components == 4
            pixels = (
                self._texture.get_ram_image() if whole else self._texture.get_ram_image_as("BGRA")
            )
            self._latest = Glimpse(_SIZE, bytes(memoryview(pixels)))
        self._buffer.active = self.due
        if self.due:
            self._next = time.monotonic() + _EVERY
        self.due = time.monotonic() >= self._next
        return self._latest
