"""The displays, and what a session must know of one before it is opened."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from foundation.catalogue import Catalogue, instance_of


@dataclass(frozen=True)
class DisplayKind:
    # Makes a `Display` from a `DisplaySetup`. As 'module:name', it is imported only when chosen.
    opens: Callable[..., Any] | str
    title: str  # in the console
    headset: bool = False  # it runs in real time, and for one session at a time
    draws: bool = True


_BUILT_IN = {
    "vr": DisplayKind("game.displays.headset:HeadsetDisplay", "Headset", headset=True),
    "openxr": DisplayKind("game.displays.headset:OpenXRDisplay", "Headset (OpenXR)", headset=True),
    "window": DisplayKind("game.displays.flat:WindowDisplay", "Window"),
    "offscreen": DisplayKind("game.displays.flat:OffscreenDisplay", "Console only"),
    "none": DisplayKind("game.displays.display:Display", "No display", draws=False),
}
# The `Runtime` behind each of our own headset displays.
RUNTIMES = {
    "vr": "game.displays.openvr_runtime:OpenVR",
    "openxr": "game.displays.openxr_runtime:OpenXR",
}
DISPLAY_KINDS = Catalogue("display", _BUILT_IN, instance_of(DisplayKind))
