"""The pictures of the scenes that protocols.scenes lists."""

from foundation.appearance import Appearance
from foundation.catalogue import instance_of, resolved
from game.scenes.parts.scene import Scene
from protocols.scenes import SCENE_KINDS

SCENES: dict[str, type[Scene]] = {
    name: resolved(kind.picture) for name, kind in SCENE_KINDS.built_in.items()
}


def build_scene(name: str, appearance: Appearance) -> Scene:
    with SCENE_KINDS.blaming(name):
        return instance_of(Scene)(resolved(SCENE_KINDS[name].picture)(appearance))
