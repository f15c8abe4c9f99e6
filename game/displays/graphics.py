"""Panda3D windows and buffers, without ShowBase and its globals."""

import atexit
import os
import sys

import panda3d.core as p3d
from PIL import Image

from foundation.errors import UserError
from game.controls import LETTERS, Command

NEAR, FAR = 0.05, 300.0  # metres; a further near plane would cut off the hands
_MSAA = 4
_DRIVER_HELP = (
    "Update the graphics driver; on Debian or Ubuntu, install libgl1, libegl1 and "
    "libgl1-mesa-dri. '--display none' needs no graphics."
)


def has_screen() -> bool:
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY"))


class Graphics:
    def __init__(self, *, on_screen: bool, vsync: bool = True) -> None:
        if on_screen and not has_screen():
            raise UserError("There is no screen for a window. Use --display offscreen or none.")
        p3d.load_prc_file_data(
            "ideomotor",
            f"sync-video {int(vsync)}\ntextures-power-2 none\nnotify-level-display fatal\n"
            "notify-level-device fatal\nprint-pipe-types 0\nwin-unexposed-draw 1",
        )
        headless = sys.platform == "linux" and not on_screen
        module = "p3headlessgl" if headless else "pandagl"
        self._pipe = p3d.GraphicsPipeSelection.get_global_ptr().make_module_pipe(module)
        if not self._pipe or not self._pipe.is_valid():
            raise UserError(f"OpenGL does not start. {_DRIVER_HELP}")
        self.engine = p3d.GraphicsEngine(self._pipe)
        self._host: p3d.GraphicsOutput = None
        atexit.register(self.close)  # after an error; an engine left open can hang the exit

    def window(self, size: tuple[int, int], *, smooth: bool = True) -> p3d.GraphicsWindow:
        properties = p3d.WindowProperties(size=size, title="Ideomotor")
        return self._output(properties, p3d.GraphicsPipe.BF_require_window, smooth)

    def buffer(self, size: tuple[int, int], *, smooth: bool = True) -> p3d.GraphicsOutput:
        flags = p3d.GraphicsPipe.BF_refuse_window
        if self._host is None:  # a multisampled buffer needs a plain one to own the context
            self._output(p3d.WindowProperties(size=(16, 16)), flags, False)
        return self._output(p3d.WindowProperties(size=size), flags, smooth)

    def image_of(self, texture: p3d.Texture) -> Image.Image:
        """Fetched from the graphics card, which makes the caller wait."""
        self.engine.extract_texture_data(texture, self._host.get_gsg())
        image = to_image(texture)
        texture.clear_ram_image()
        return image

    def close(self) -> None:
        atexit.unregister(self.close)
        self.engine.remove_all_windows()

    def _output(
        self, properties: p3d.WindowProperties, flags: int, smooth: bool
    ) -> p3d.GraphicsOutput:
        wanted = p3d.FrameBufferProperties()
        wanted.rgb_color, wanted.depth_bits = True, 24
        wanted.set_rgba_bits(8, 8, 8, 8 if flags == p3d.GraphicsPipe.BF_refuse_window else 0)
        wanted.multisamples = _MSAA if smooth else 0
        wanted.back_buffers = int(flags == p3d.GraphicsPipe.BF_require_window)
        shared = (self._host.get_gsg(), self._host) if self._host else ()
        sort = -1 if self._host else 0
        output = self.engine.make_output(
            self._pipe, "ideomotor", sort, wanted, properties, flags, *shared
        )
        self.engine.open_windows()
        if not output or not output.is_valid():
            raise UserError(f"OpenGL gives nothing to draw on. {_DRIVER_HELP}")
        gsg = output.get_gsg()
        version = (gsg.driver_shader_version_major, gsg.driver_shader_version_minor)
        if version < (3, 30):
            raise UserError(f"Ideomotor needs OpenGL 3.3. {_DRIVER_HELP}")
        output.set_clear_color_active(True)
        output.set_clear_color((0, 0, 0, 1))
        self._host = self._host or output
        return output


def add_camera(output: p3d.GraphicsOutput, parent: p3d.NodePath, lens: p3d.Lens) -> p3d.NodePath:
    camera = parent.attach_new_node(p3d.Camera("camera", lens))
    output.make_display_region().camera = camera
    return camera


def to_image(texture: p3d.Texture) -> Image.Image:
    size = (texture.get_x_size(), texture.get_y_size())
    return Image.frombytes("RGB", size, bytes(texture.get_ram_image_as("RGB")), "raw", "RGB", 0, -1)


def show_texture(
    output: p3d.GraphicsOutput, texture: p3d.Texture, height: float
) -> p3d.OrthographicLens:
    """On a card that is 1 wide. The lens's film size says how much of it fills the output."""
    root = p3d.NodePath("picture")
    root.set_depth_test(False)
    card = p3d.CardMaker("picture")
    card.set_frame(-0.5, 0.5, -height / 2, height / 2)
    root.attach_new_node(card.generate()).set_texture(texture)
    lens = p3d.OrthographicLens()
    lens.set_near_far(-1, 1)
    add_camera(output, root, lens)
    return lens


class Keyboard:
    HELP = "In the window, Space pauses and resumes, E ends a break, and Esc stops."
    _KEYS = {
        "space": Command.PAUSE_OR_RESUME,
        **LETTERS,
        "c": Command.RECENTRE,
        "escape": Command.STOP,
    }

    def __init__(self, window: p3d.GraphicsWindow) -> None:
        self._window = window
        self._events = p3d.EventQueue.get_global_event_queue()
        self._root = p3d.NodePath("keys")
        thrower = p3d.ButtonThrower("keys")
        thrower.modifier_buttons = p3d.ModifierButtons()
        self._root.attach_new_node(p3d.MouseAndKeyboard(window, 0, "keys")).attach_new_node(thrower)
        self._traverser = p3d.DataGraphTraverser()
        # Otherwise the close button would pull the context from under the session.
        window.close_request_event = "close"
        self._held: set[str] = set()
        self._in_front = False

    def pressed(self) -> list[Command]:
        self._traverser.traverse(self._root.node())
        commands = []
        while not self._events.is_queue_empty():
            if command := self._command(self._events.dequeue_event().name):
                commands.append(command)
        was_in_front, self._in_front = self._in_front, self._window.get_properties().foreground
        if was_in_front != self._in_front:
            self._held.clear()  # their release goes to another window
        return [*commands, Command.STOP] if self._window.is_closed() else commands

    def _command(self, event: str) -> Command | None:
        """A key comes by its letter, by its place, or both ways, and counts once.

        An input method, as for Chinese, swallows the letter. An on-screen keyboard has no places.
        """
        if event == "close":
            return Command.STOP
        key = event.removesuffix("-up")
        if key.startswith("raw-"):
            key = self._key_at(key.removeprefix("raw-"))
        if event.endswith("-up"):
            self._held.discard(key)
        elif key in self._KEYS and key not in self._held:
            self._held.add(key)
            return self._KEYS[key]
        return None

    def _key_at(self, place: str) -> str:
        """Places are named as on a US keyboard, which also serves a layout in another script."""
        key = self._window.get_keyboard_map().get_mapped_button(place)
        return key.name if key and key.name.isascii() else place
