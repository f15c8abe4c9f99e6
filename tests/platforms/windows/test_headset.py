"""OpenXR and the keys on Windows. Wine has no OpenXR runtime, so this stops short of a session."""

import pytest

pytestmark = pytest.mark.parametrize("pc", ["without-runtime"], indirect=True)

RUNTIMES = r"""
import json, pathlib, winreg
from game.displays.openxr_installed import installed_runtimes
active, other = pathlib.Path("C:/active.json"), pathlib.Path("C:/other_vr.json")
active.write_text(json.dumps({"runtime": {"name": "Maker VR"}}))
other.write_text(json.dumps({"runtime": {}}))
key = winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, r"SOFTWARE\Khronos\OpenXR\1")
winreg.SetValueEx(key, "ActiveRuntime", 0, winreg.REG_SZ, str(active))
winreg.SetValueEx(winreg.CreateKey(key, "AvailableRuntimes"), str(other), 0, winreg.REG_DWORD, 0)
print(installed_runtimes())
active.unlink(), other.unlink()
"""
WINDOW = """
import ctypes
from game.displays.graphics import Graphics, Keyboard
from game.displays.openxr_platform import graphics_binding
graphics = Graphics(on_screen=True)
window = graphics.window((64, 64), smooth=False)
keyboard = Keyboard(window)
graphics.engine.render_frame()
binding, handle = graphics_binding(), ctypes.c_void_p(window.get_window_handle().get_int_handle())
owner = ctypes.windll.user32.WindowFromDC(ctypes.c_void_p(binding.h_dc))
print(bool(binding.h_glrc), owner == handle.value)
DOWN, UP, TAKEN_BY_THE_INPUT_METHOD = 0x100, 0x101, 0xE5
for code, place in ((TAKEN_BY_THE_INPUT_METHOD, 0x19), (ord("R"), 0x13)):  # P, then R
    for message, state in ((DOWN, 0), (UP, 0xC000_0000)):
        details = ctypes.c_size_t(state | place << 16 | 1)
        ctypes.windll.user32.SendMessageW(handle, message, code, details)
print(*(command.name for command in keyboard.pressed()))
"""


def test_the_runtimes_in_the_registry_are_named(pc):
    assert pc.script(RUNTIMES) == "['Maker VR', 'other_vr']"


def test_openxr_is_given_the_windows_context_and_keys_pass_an_input_method(pc):
    assert pc.script(WINDOW).splitlines() == ["True True", "PAUSE RESUME"]
