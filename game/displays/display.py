"""What every display offers, and opening one."""

from collections.abc import Callable
from dataclasses import dataclass

from PIL.Image import Image, frombytes

from foundation.appearance import Appearance
from foundation.catalogue import instance_of, resolved
from foundation.clock import Clock
from foundation.events import Event
from game.controls import Controls
from game.displays.catalogue import DISPLAY_KINDS
from game.view import View


@dataclass(frozen=True)
class DisplaySetup:
    scenes: frozenset[str]
    appearance: Appearance
    text_shift: float
    controls: Controls
    clock: Clock
    texts: frozenset[str] = frozenset()  # all that will be written
    wear_sensor: bool = True
    glimpses: bool = False  # whether anyone looks at `Display.glimpse`


@dataclass(frozen=True)
class Glimpse:
    """A small picture as the graphics card gave it, for another thread to convert."""

    size: tuple[int, int]
    pixels: bytes  # BGRA, from the bottom row up

    def image(self) -> Image:
        return frombytes("RGB", self.size, self.pixels, "raw", "BGRX", 0, -1)


class Display:
    """As it stands, the display that shows nothing and needs no OpenGL."""

    frame_interval = 0.01  # the least time from one frame to the next
    fault = ""  # why the patient cannot see the scene just now
    keys = ""  # what the therapist can press
    glimpse: Glimpse | None = None  # of a recent frame

    def __init__(self, setup: DisplaySetup) -> None:
        self.post: Callable[[Event], None] = lambda _: None  # into the recording, once it runs
        self.frame_done: Callable[[], None] = lambda: None  # called just before the drawing

    def report_to(self, post: Callable[[Event], None]) -> None:
        """The recording has begun."""
        self.post = post

    def catch_up(self) -> None:
        """Learn `fault` and the head's pose anew, after a while with no frames."""

    def draw(self, view: View, *, keep: bool = False) -> float | None:
        """Return when the frame reaches the eye, if that is known to be later than now."""
        self.frame_done()
        return None

    def recentre(self) -> None:
        pass

    def picture(self) -> Image:
        """The last frame that was drawn with `keep`."""
        raise RuntimeError("this display draws nothing")

    def close(self) -> None:
        pass


def open_display(name: str, setup: DisplaySetup) -> Display:
    with DISPLAY_KINDS.blaming(name):
        return instance_of(Display)(resolved(DISPLAY_KINDS[name].opens)(setup))
