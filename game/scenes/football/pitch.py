"""The pitch and what surrounds it, the goal, and the patient's seat."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from assets.meshes.mesh import Mesh, both_sides, join, mix
from assets.meshes.shapes import arc, box, fan, lathe, patch, sphere, star, stripe, tube
from assets.meshes.vectors import X, Y, Z, ramp, unit, vector
from game.scenes.football.flights import GOAL_HEIGHT, GOAL_LINE, GOAL_WIDTH, NET_Y
from game.scenes.football.kick import ARMREST_X, HIP_HEIGHT, RECLINE
from game.scenes.parts.lit_scene import Lighting

LIGHTING = Lighting(
    to_sun=(-0.55, -0.4, 0.72),
    sun=(1.05, 0.96, 0.8),
    sky=(0.42, 0.5, 0.64),
    ground=(0.3, 0.34, 0.22),
    haze=(0.62, 0.74, 0.86, 0.0035),
)
SCOREBOARD = (6.2, 11.4, 2.25)
_POST = GOAL_WIDTH / 2
_TOUCHLINE, _FAR_END, _BOARDS = 14.0, -33.0, 11.0
_TILE = 1.3
_WHITE, _NAVY = "#f6f6f2", "#223a66"


def lawn() -> Mesh:
    edges = [-240, *np.arange(-33.0, 12, 2), 240]
    mown = [
        patch(-240, 240, near, far).painted("#ffffff" if k % 2 else "#e2e8e0", gloss=0)
        for k, (near, far) in enumerate(pairwise(edges))
    ]
    return join(mown).tiled(_TILE)


def blades() -> Mesh:
    """Single blades about the feet, where a flat picture of grass would look flat."""
    rng = np.random.default_rng(2)
    count = 7000
    roots = vector(rng.normal(0, 0.75, count), rng.normal(1.15, 0.65, count), 0)
    height = rng.uniform(0.015, 0.034, (count, 1))
    side = 0.0028 * unit(vector(1, rng.normal(0, 0.4, count), 0))
    lean = rng.normal(0, 0.45, (2, count))
    tips = roots + height * vector(lean[0], lean[1], 1)
    corners = np.stack([roots - side, roots + side, tips], axis=1).reshape(-1, 3)
    mesh = Mesh.of(corners, np.arange(3 * count).reshape(-1, 3))
    shade = np.outer(rng.uniform(0.3, 1, count), (0.3, 0.3, 1)).ravel()
    return replace(mesh, normals=0 * corners + Z).painted(mix("#3f7428", "#84b24a", shade), gloss=0)


def markings() -> Mesh:
    middle = (GOAL_LINE + _FAR_END) / 2
    lines: list[ArrayLike] = [
        *([(0, y, 0), (_TOUCHLINE, y, 0)] for y in (GOAL_LINE, middle, _FAR_END)),
        [(_TOUCHLINE, GOAL_LINE, 0), (_TOUCHLINE, _FAR_END, 0)],
        [(0, GOAL_LINE - 3, 0), (4.55, GOAL_LINE - 3, 0)],
        [(4.5, GOAL_LINE - 3, 0), (4.5, GOAL_LINE, 0)],
        [(0, -2, 0), (9.05, -2, 0)],
        [(9, -2, 0), (9, GOAL_LINE, 0)],
        arc(4, -90, 90) + Y * middle,
    ]
    paint = both_sides(*(stripe(line, 0.1) for line in lines))
    return paint.moved(Z * 0.002).painted(_WHITE, gloss=0).tiled(_TILE)


def fixtures() -> Mesh:
    """The goal's frame, the boards about the pitch, and the scoreboards' legs."""
    frame = [
        tube([(_POST, GOAL_LINE, 0), (_POST, GOAL_LINE, GOAL_HEIGHT)], 0.055),
        tube([(0, GOAL_LINE, GOAL_HEIGHT), (_POST, GOAL_LINE, GOAL_HEIGHT)], 0.055),
        sphere(0.055, 10).moved((_POST, GOAL_LINE, GOAL_HEIGHT)),
        tube([(_POST, GOAL_LINE, GOAL_HEIGHT), (_POST, NET_Y, GOAL_HEIGHT)], 0.02),
        tube([(_POST, NET_Y, 0), (_POST, NET_Y, GOAL_HEIGHT)], 0.02),
        tube([(_POST, GOAL_LINE, 0.02), (_POST, NET_Y, 0.02)], 0.02),
    ]

    def board(number: int) -> Mesh:
        colour = (_NAVY, "#1f7f96", _NAVY, "#ee7b30")[number % 4]
        stars = [star(0.2).moved((x, -0.05, 0.42)).painted(_WHITE) for x in (-0.6, 0, 0.6)]
        return join(
            [box((2.96, 0.08, 0.8), (0, 0, 0.42)).painted(colour), *stars[: 3 * (number % 2)]]
        )

    x, y, z = SCOREBOARD
    return both_sides(
        join(frame).painted(_WHITE, gloss=0.5, glow=0.2),
        *(board(k).moved((1.5 + 3 * k, _BOARDS, 0)) for k in range(6)),
        *(board(k).turned(Z, -90).moved((18, _BOARDS - 1.5 - 3 * k, 0)) for k in range(16)),
        *(
            tube([(x + dx, y + 0.15, 0), (x + dx, y + 0.15, z)], 0.06).painted("#59616e")
            for dx in (-1, 1)
        ),
        tube([(_TOUCHLINE, GOAL_LINE, 0), (_TOUCHLINE, GOAL_LINE, 1.5)], 0.02).painted(_WHITE),
        box((0.45, 0.01, 0.3), (_TOUCHLINE + 0.23, GOAL_LINE, 1.33)).painted("#ffd23f"),
    )


def surroundings() -> Mesh:
    """A hedge, floodlights, and trees all around."""
    rng = np.random.default_rng(6)
    lamps = [
        fan(arc(0.26, steps=8)).turned(X, 90).moved((x, -0.17, z))
        for x in (-0.65, 0, 0.65)
        for z in (11.7, 12.35)
    ]
    floodlight = join(
        [
            lathe([(0.2, 0), (0.1, 12)], 8).painted("#aab0b8"),
            box((2.1, 0.3, 1.45), (0, 0, 12.02)).painted("#59616e"),
            join(lamps).painted("#f4f7fb", glow=0.8),
        ]
    )
    parts = [both_sides(floodlight.turned(Z, -30).moved((17, 19, 0)))]
    for bearing in np.radians(np.arange(0, 360, 5.0)):
        place = vector(40 * np.sin(bearing), 46 * np.cos(bearing) - 12, 0) * rng.uniform(0.92, 1.2)
        parts.append(_tree(rng).scaled(rng.uniform(0.75, 1.25)).moved(place))
    for x in np.arange(-19, 19.1, 1.0):
        parts.append(_foliage(rng, 1.0, "#2c5a2a").scaled((1.1, 1, 1.7)).moved((x, 14.5, 0.6)))
    return join(parts)


def _foliage(rng: np.random.Generator, radius: float, colour: str) -> Mesh:
    ball = sphere(1, 10)
    lumps = np.sin(ball.points @ rng.normal(0, 4, (3, 4))).mean(axis=1)
    light = np.clip(0.55 + 0.4 * ball.points[:, 2] + 0.6 * lumps, 0, 1.2)
    lumpy = replace(ball, points=ball.points * radius * (1 + 0.25 * lumps[:, None]))
    return lumpy.painted(mix("#142c18", colour, light), gloss=0)


def _tree(rng: np.random.Generator) -> Mesh:
    colour = str(rng.choice(["#4f8434", "#3f7535", "#6a933a"]))
    boughs = [(0, 0, 5.6), (-1.5, 0.3, 3.9), (1.5, -0.3, 4.1), (0, -1.3, 3.4), (0, 1.3, 3.6)]
    crown = [_foliage(rng, rng.uniform(1.5, 2.1), colour).moved(place) for place in boughs]
    trunk = lathe([(0.3, 0), (0.2, 3)], 6).painted("#4d3b2c")
    return join([trunk, *crown]).turned(Z, rng.uniform(0, 360))


def seat(armrest_height: float) -> Mesh:
    top = HIP_HEIGHT - 0.115
    back = box((0.6, 0.07, 0.66), (0, -0.175, 0.27), 0.03).turned(X, RECLINE - 3)
    rail = (
        [(ARMREST_X, 0.16, 0), (ARMREST_X, 0.14, armrest_height - 0.02)],
        [(ARMREST_X, -0.5, 0), (ARMREST_X, -0.3, armrest_height - 0.02)],
    )
    return join(
        [
            box((0.66, 0.46, top), (0, -0.05, top / 2), 0.04).painted("#ee7b30", gloss=0.25),
            back.moved(Z * HIP_HEIGHT).painted("#ee7b30", gloss=0.25),
            both_sides(
                box(
                    (0.09, 0.56, 0.025), (ARMREST_X, -0.09, armrest_height - 0.0125), 0.012
                ).painted("#d6a566", gloss=0.4),
                *(tube(leg, 0.013).painted("#c9cdd3", gloss=0.7) for leg in rail),
            ),
        ]
    )


def net_cords() -> list[np.ndarray]:
    """Over the roof and down the back, and around the sides."""
    mesh = 0.2
    xs = np.linspace(-_POST, _POST, round(GOAL_WIDTH / mesh) + 1)
    ys = np.linspace(GOAL_LINE, NET_Y, 6)
    zs = np.linspace(0, GOAL_HEIGHT, round(GOAL_HEIGHT / mesh) + 1)
    return [
        *(vector(x, NET_Y, zs) for x in xs),
        *(vector(xs, NET_Y, z) for z in zs),
        *(vector(x, ys[[0, -1]], GOAL_HEIGHT) for x in xs),
        *(vector(xs[[0, -1]], y, GOAL_HEIGHT) for y in ys),
        *(vector(x, y, zs[[0, -1]]) for x in (-_POST, _POST) for y in ys),
        *(vector(x, ys[[0, -1]], z) for x in (-_POST, _POST) for z in zs),
    ]


def net_slack(points: np.ndarray) -> np.ndarray:
    return ramp(np.minimum(_POST - abs(points[:, 0]), GOAL_HEIGHT - points[:, 2]), 0, 0.4)
