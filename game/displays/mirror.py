"""The therapist's window: the middle of what the left eye sees."""

import panda3d.core as p3d

from game.controls import Command
from game.displays.graphics import Keyboard, show_texture

SIZE = (960, 720)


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
