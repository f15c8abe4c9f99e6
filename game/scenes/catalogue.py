"""The class that draws each scene of protocols.scenes.MOVEMENTS."""

from game.scenes.basketball.scene import Basketball
from game.scenes.football.scene import Football
from game.scenes.hand import Hand
from game.scenes.parts.scene import Scene
from game.scenes.screens import Black, Break, Cross, Page
from game.scenes.trunk import TrunkBending

SCENES: dict[str, type[Scene]] = {
    "basketball": Basketball,
    "football": Football,
    "hand": Hand,
    "trunk": TrunkBending,
    "cross": Cross,
    "text": Page,
    "countdown": Page,
    "black": Black,
    "break": Break,
}
