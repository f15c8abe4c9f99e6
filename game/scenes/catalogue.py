"""The class that draws each scene of protocols.scenes.MOVEMENTS."""

from game.scenes.basketball.scene import Basketball
from game.scenes.parts.scene import Scene
from game.scenes.screens import Black, Break, Cross, Page

SCENES: dict[str, type[Scene]] = {
    "basketball": Basketball,
    "cross": Cross,
    "text": Page,
    "countdown": Page,
    "black": Black,
    "break": Break,
}
