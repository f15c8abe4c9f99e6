"""What a protocol may show: each scene, the movements that it knows, and where its code is."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from foundation.catalogue import Catalogue, instance_of

# Every scene also knows this one: the body at rest, ready to begin.
STILL = "ready"


@dataclass(frozen=True)
class SceneKind:
    """`picture` and `action` may be 'module:name', which only the game imports."""

    picture: Callable[..., Any] | str  # makes a `Scene` from an `Appearance`
    movements: tuple[str, ...] = ()
    action: object = None  # an `Action`, if it has sounds or answers effort in a way of its own

    def __post_init__(self) -> None:
        names = self.movements
        if isinstance(names, str) or not all(re.fullmatch("[a-z0-9-]+", name) for name in names):
            raise ValueError(f"movements are listed like ('lift', 'put-down'), not {names!r}")


_BUILT_IN = {
    "basketball": SceneKind(
        "game.scenes.basketball.scene:Basketball",
        ("reach", "bend", "raise", "hold", "throw", "result"),
        "game.scenes.basketball.flights:ACTION",
    ),
    "football": SceneKind(
        "game.scenes.football.scene:Football",
        ("wind-up", "strike", "result", "kick"),
        "game.scenes.football.flights:ACTION",
    ),
    "hand": SceneKind(
        "game.scenes.hand:Hand",
        ("tip-pinch", "multi-tip-pinch", "close", "open"),
        "game.scenes.action:COMPLETING",
    ),
    "trunk": SceneKind("game.scenes.trunk:TrunkBending", ("bend",), "game.scenes.leaning:ACTION"),
    "cross": SceneKind("game.scenes.screens:Cross"),
    "text": SceneKind("game.scenes.screens:Page"),
    "countdown": SceneKind("game.scenes.screens:Page"),
    "black": SceneKind("game.scenes.screens:Black"),
    "break": SceneKind("game.scenes.screens:Break"),
}
SCENE_KINDS = Catalogue("scene", _BUILT_IN, instance_of(SceneKind))
MOVEMENTS = {name: kind.movements for name, kind in _BUILT_IN.items()}


def every_movement() -> Iterator[str]:
    """Lazily, so that looking for a built-in one imports no addition."""
    yield STILL
    for _, kind in SCENE_KINDS.usable():
        yield from kind.movements
