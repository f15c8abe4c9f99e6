"""A quiet therapy room, for the scenes in which the patient sits."""

import numpy as np

from assets.meshes.mesh import Mesh, both_sides, join, mix
from assets.meshes.shapes import arc, box, fan, lathe, pane, patch, sheet, tube
from assets.meshes.vectors import X, Y, Z, vector
from assets.textures import patterns
from game.avatar.postures import HIPS_ABOVE_SEAT
from game.scenes.parts.lit_scene import Lighting, LitScene
from game.scenes.parts.scoreboard import Scoreboards

_SIDE, _BACK, _FRONT, _CEILING = 3.4, -2.4, 3.3, 2.9
LIGHTING = Lighting(
    to_sun=(-0.45, -0.5, 0.74),
    sun=(0.74, 0.68, 0.58),
    sky=(0.56, 0.59, 0.64),
    ground=(0.46, 0.41, 0.36),
    room=((-_SIDE, _BACK, 0), (_SIDE, _FRONT, _CEILING)),
)
_WHITE, _OAK = "#f3f1ec", "#c9a06a"


def add_studio(scene: LitScene) -> Scoreboards:
    furniture = _furniture()
    scene.add_distant("studio", join([_walls(), furniture]))
    floor = patch(-_SIDE, _SIDE, _BACK, _FRONT).painted("#ffffff", gloss=0.45).tiled(2.6)
    rug = [
        fan(arc(radius, steps=64)).moved((0, 1.75, lift)).painted(colour, gloss=0)
        for radius, lift, colour in ((1.05, 0.002, "#e9e2d2"), (0.98, 0.003, "#8fa9ad"))
    ]
    boards = patterns.planks("#a98358", "#d5b78c", count=16)
    scene.add_ground(floor, boards, join(rug).tiled(0.15), furniture, size=8)
    return Scoreboards(scene, (1.32, _FRONT - 0.07, 1.5), width=0.7, fixture=False)


def stool(hips: np.ndarray) -> Mesh:
    top = hips[2] - HIPS_ABOVE_SEAT
    pad = [(0, -0.06), (0.19, -0.06), (0.205, -0.045), (0.205, -0.015), (0.19, 0), (0, 0.001)]
    leg = tube([(0.17, 0.17, 0), (0.11, 0.11, top - 0.05)], [0.013, 0.02]).painted(_OAK, gloss=0.3)
    parts = [
        lathe(pad).moved(Z * top).painted("#d9d2c3"),
        *(leg.turned(Z, 90 * k) for k in range(4)),
    ]
    return join(parts).moved(hips * (1, 1, 0))


def _window() -> Mesh:
    """In the plane Y = 0, with a view of sky and hills."""
    x = np.linspace(-0.6, 0.6, 25)
    sky = patterns.gradient({0: "#e8f1f6", 90: "#8dbbea"})[[256, 511], 0]
    parts = [pane(-0.6, 0.6, 0.85, 2.35, -0.01).painted(np.repeat(sky, 2, axis=0), glow=1)]
    for k, colour in enumerate(("#b2cbd0", "#93b89c", "#74a374")):
        ridge = 1.42 - 0.16 * k + 0.05 * np.sin(4 * x + 2 * k) + 0.015 * np.sin(13 * x + k)
        hill = sheet(vector(x, -0.012 - 0.002 * k, [0 * x + 0.85, ridge]))
        parts.append(hill.painted(colour, glow=1))
    bars = [box((0.05, 0.07, 1.55), (at, -0.035, 1.6)) for at in (-0.6, 0, 0.6)]
    bars += [box((1.25, 0.07, 0.05), (0, -0.035, z)) for z in (1.95, 2.35)]
    bars.append(box((1.36, 0.16, 0.04), (0, -0.08, 0.84)))
    return join([*parts, join(bars).painted(_WHITE, gloss=0.3)])


def _wall(half: float, colour: str, windows: tuple[float, ...]) -> Mesh:
    return join(
        [
            pane(-half, half, 0, _CEILING).painted(colour, gloss=0, glow=0.25),
            box((2 * half, 0.03, 0.1), (0, -0.015, 0.05)).painted(_WHITE),
            *(_window().moved(X * x) for x in windows),
        ]
    )


def _walls() -> Mesh:
    half, centre = (_FRONT - _BACK) / 2, (_FRONT + _BACK) / 2
    slat = box((0.05, 0.03, _CEILING - 0.1), (0, _FRONT - 0.015, _CEILING / 2 + 0.05))
    lamp = fan(arc(0.28, steps=24)).inside_out().painted("#fffaf0", glow=1)
    door = join(
        [
            box((1.0, 0.05, 2.1), (0, _BACK, 1.05)).painted(_OAK, gloss=0.3),
            box((0.12, 0.03, 0.02), (0.36, _BACK + 0.06, 1.02)).painted("#555a63", gloss=0.7),
        ]
    )
    return join(
        [
            _wall(_SIDE, "#b9cbc4", (-2.5, 2.5)).moved(Y * _FRONT),
            _wall(_SIDE, "#e6e1d6", ()).turned(Z, 180).moved(Y * _BACK),
            both_sides(
                _wall(half, "#e6e1d6", (-1.3, 0.9)).turned(Z, -90).moved((_SIDE, centre, 0)),
                *(slat.moved(X * x).painted(_OAK) for x in np.arange(0.96, 1.72, 0.08)),
                *(lamp.moved((1.4, y, _CEILING - 0.02)) for y in (-0.9, 1.1)),
            ),
            patch(-_SIDE, _SIDE, _BACK, _FRONT, _CEILING).inside_out().painted(_WHITE, glow=0.45),
            door,
        ]
    )


def plant(seed: int) -> Mesh:
    """In a pot, and about a metre tall."""
    rng = np.random.default_rng(seed)
    pot = lathe([(0.11, 0), (0.15, 0.15), (0.16, 0.32), (0.145, 0.32), (0, 0.29)], 16)
    parts = [pot.painted("#e9e4da", gloss=0.4)]
    run = np.linspace(0, 1, 9)[:, None]
    for k in range(26):
        lean, size = 0.12 + 0.03 * k, rng.uniform(0.75, 1.0) - 0.012 * k
        width = 0.045 * np.sin(np.pi * run**1.6) + 0.004 * (1 - run)
        rise = 0.28 + size * (run - 0.55 * lean * run**3) + width * (0.4, 0, 0.4)
        leaf = sheet(vector(width * (-1, 0, 1), size * lean * 0.7 * run**1.7, rise))
        leaf = leaf.painted(mix("#24552b", "#5c9a45", rng.random()), gloss=0.4, soft=0.3)
        parts += [side.turned(Z, 137.5 * k) for side in (leaf, leaf.inside_out())]
    return join(parts)


def _furniture() -> Mesh:
    towels = [
        box((0.3, 0.24, 0.06), (2.75, _FRONT - 0.25, 0.48 + 0.06 * k), 0.028).painted(
            colour, gloss=0
        )
        for k, colour in enumerate(("#1f7f96", _WHITE))
    ]
    bench = [
        box((1.2, 0.36, 0.04), (2.5, _FRONT - 0.25, 0.43)).painted(_OAK, gloss=0.3),
        *(box((0.04, 0.32, 0.41), (x, _FRONT - 0.25, 0.205)).painted(_OAK) for x in (2.0, 3.0)),
    ]
    plants = [plant(side + 1).moved((1.42 * side, _FRONT - 0.5, 0)) for side in (-1, 1)]
    return join([both_sides(*bench, *towels), *plants])
