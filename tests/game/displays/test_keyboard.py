import os
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import panda3d.core as p3d

from game.controls import Command, Controls, TerminalKeys
from game.displays.graphics import Graphics, Keyboard
from tests.support.sessions import needs, wait_for

Q, P, A, E, SPACE, ESCAPE = "24", "33", "38", "26", "65", "09"  # X's codes for a US keyboard's keys


@needs("Xvfb", "xdotool", "setxkbmap")
def test_keys_work_once_each_in_any_layout_and_under_an_input_method(screen):
    env = os.environ | {"DISPLAY": screen, "PYTHONPATH": str(Path(__file__).parents[3])}
    done = subprocess.run(
        [sys.executable, __file__], env=env, capture_output=True, text=True, timeout=120
    )
    assert done.stdout.splitlines() == [
        "us: PAUSE REPEAT PAUSE_OR_RESUME PAUSE_OR_RESUME",
        "held: PAUSE_OR_RESUME",
        "fr: REPEAT",
        "ru: PAUSE END_BREAK",
        "input method: SKIP SKIP RECENTRE",
    ], done.stderr


@needs()
def test_the_terminal_takes_a_letter_in_its_full_width_form(monkeypatch):
    reading, writing = os.pipe()
    with (
        os.fdopen(reading, encoding="utf-8") as typed,
        os.fdopen(writing, "w", encoding="utf-8") as keys,
    ):
        monkeypatch.setattr(sys, "stdin", typed)
        with closing(TerminalKeys(controls := Controls())):
            print("ｓ", file=keys, flush=True)
            assert wait_for(controls.take) == [Command.STOP]


def _press_keys():
    def report(name, *actions):
        subprocess.run(["xdotool", "mousemove", "700", "450", *actions, "key", ESCAPE], check=True)
        names = []
        while "STOP" not in names:
            graphics.engine.render_frame()
            names += [command.name for command in keyboard.pressed()]
        print(f"{name}:", *names[:-1])

    def in_layout(layout, *keys):
        subprocess.run(["setxkbmap", layout], check=True)
        report(layout, "key", *keys)

    graphics = Graphics(on_screen=True)
    window = graphics.window((200, 200), smooth=False)
    keyboard = Keyboard(window)
    in_layout("us", P, A, SPACE, SPACE)
    report("held", "keydown", SPACE, "sleep", "1", "keyup", SPACE)
    in_layout("fr", Q, A)  # which bear an A and a Q there
    in_layout("ru", P, E)
    # Under an input method, Windows tells only the place of a key.
    for letter in "nnc":
        window.get_input_device(0).raw_button_down(p3d.KeyboardButton.ascii_key(letter))
        window.get_input_device(0).raw_button_up(p3d.KeyboardButton.ascii_key(letter))
    report("input method")


if __name__ == "__main__":  # apart, since a process dies with its X server
    _press_keys()
