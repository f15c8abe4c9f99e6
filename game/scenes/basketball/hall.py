"""The sports hall: court, walls, roof, seats and hoop."""

import numpy as np

from assets.meshes.mesh import Mesh, both_sides, join, mix
from assets.meshes.shapes import arc, box, fan, lathe, pane, patch, sheet, star, stripe, tube
from assets.meshes.vectors import X, Z, vector
from game.scenes.basketball.flights import (
    BALL_RADIUS,
    BOARD_Y,
    NET_DEPTH,
    RIM,
    RIM_RADIUS,
    RIM_WIRE,
)
from game.scenes.parts.lit_scene import Lighting

SIDE, BACK, FRONT, ROOF = 11.0, -12.0, 8.2, 7.6
LIGHTING = Lighting(
    to_sun=(-0.42, -0.5, 0.76),
    sun=(0.78, 0.72, 0.63),
    sky=(0.56, 0.59, 0.65),
    ground=(0.5, 0.42, 0.34),
    room=((-SIDE, BACK, 0), (SIDE, FRONT, ROOF)),
    haze=(0.6, 0.6, 0.62, 0.003),
)
_BASELINE = RIM[1] + 1.575
_FREE_THROW = _BASELINE - 5.8
_NAVY, _TEAL, _ORANGE, _WHITE = "#223a66", "#1f7f96", "#ee7b30", "#f4f2ec"


def floor() -> Mesh:
    return patch(-SIDE, SIDE, BACK, FRONT).painted("#ffffff", gloss=0.62).tiled(2.8)


def markings() -> Mesh:
    under_rim, middle = RIM * (1, 1, 0), -7.9
    corner = np.degrees(np.arccos(6.6 / 6.75))
    three_point = arc(6.75, -90, -corner) + under_rim
    lines = [
        [(0, _BASELINE, 0), (7.5, _BASELINE, 0)],
        [(7.5, _BASELINE, 0), (7.5, BACK, 0)],
        [(0, middle, 0), (7.5, middle, 0)],
        [(2.45, _BASELINE, 0), (2.45, _FREE_THROW, 0)],
        [(0, _FREE_THROW, 0), (2.475, _FREE_THROW, 0)],
        [three_point[-1], (6.6, _BASELINE, 0)],
        three_point,
        arc(1.8, -90, 0) + vector(0, _FREE_THROW, 0),
        arc(1.8, -90, 90) + vector(0, middle, 0),
        arc(1.25, -90, 0) + under_rim,
        *(arc(1.8, a, a + 11, 4) + vector(0, _FREE_THROW, 0) for a in (8, 30, 52, 74)),
        *([(2.45, y, 0), (2.65, y, 0)] for y in _BASELINE - np.array([1.75, 2.65, 3.55, 4.45])),
    ]
    return both_sides(
        patch(0, SIDE, _BASELINE, FRONT, 0.0005).painted(_NAVY, gloss=0.62),
        patch(7.5, SIDE, BACK, _BASELINE, 0.0005).painted(_NAVY, gloss=0.62),
        patch(1.8, 2.45, _FREE_THROW, _BASELINE, 0.0005).painted(_TEAL, gloss=0.62),
        join(stripe(line, 0.05) for line in lines).moved((0, 0, 0.0015)).painted(_WHITE, gloss=0.6),
    ).tiled(2.8)


def _wall(half: float) -> Mesh:
    """In the plane Y = 0 and facing the patient: pads, slats, plaster and high windows."""
    parts = [
        pane(-half, half, 0, 1.9).painted("#111c33"),
        pane(-half, half, 1.9, 4.7).painted("#d9d6cf", glow=0.25),
        pane(-half, half, 4.7, ROOF).painted("#e9e7e1", glow=0.25),
        box((2 * half, 0.06, 0.14), (0, -0.03, 1.9)).painted(_ORANGE),
        box((2 * half, 0.2, 0.12), (0, -0.1, 4.75)).painted(_WHITE),
    ]
    pad = box((0.98, 0.1, 1.76), (0, -0.05, 0.94), 0.011).painted(_NAVY, gloss=0.35)
    parts += [pad.moved(X * x) for x in np.arange(0.5 - int(half), half - 0.4)]
    glass = sheet(vector([-1.3, 1.3], -0.02, [[5.15], [6.85]]))
    window = join(
        [
            glass.painted(mix("#e9f3fb", "#8fbdee", [0, 0, 1, 1]), glow=1),
            *(box((0.06, 0.1, 1.76), (x, -0.04, 6)) for x in (-1.3, -0.43, 0.43, 1.3)),
            *(box((2.66, 0.1, 0.06), (0, -0.04, z)) for z in (5.15, 6.3, 6.85)),
        ]
    )
    pillar = box((0.36, 0.3, ROOF - 1.97), (0, -0.1, (ROOF + 1.97) / 2)).painted("#c4c6c9")
    parts += [window.moved(X * 3.4 * k) for k in range(-2, 3)]
    parts += [pillar.moved(X * x) for x in (-8.5, 8.5)]
    return join(parts)


def _banner(colour: str) -> Mesh:
    outline = vector([-0.42, -0.42, 0, 0.42, 0.42, -0.42], 0, [0, -1.35, -1.7, -1.35, 0, 0])
    return join(
        [
            fan(outline).painted(colour),
            star(0.27).moved((0, -0.01, -0.8)).painted(_WHITE),
            pane(-0.42, 0.42, -0.26, -0.18, -0.01).painted(_WHITE),
            tube([(-0.48, 0, 0), (0.48, 0, 0)], 0.02).painted("#555a63"),
        ]
    )


def building() -> Mesh:
    half_length, centre = (FRONT - BACK) / 2, (FRONT + BACK) / 2
    parts = [
        _wall(SIDE).moved((0, FRONT, 0)),
        _wall(SIDE).turned(Z, 180).moved((0, BACK, 0)),
        both_sides(_wall(half_length).turned(Z, -90).moved((SIDE, centre, 0))),
        patch(-SIDE, SIDE, BACK, FRONT, ROOF).inside_out().painted("#c9d0dc", glow=0.45),
        both_sides(*(patch(3.6, 6.6, y, y + 2.4, ROOF - 0.02) for y in np.arange(3.2, BACK, -4)))
        .inside_out()
        .painted("#dcecfb", glow=1),
        both_sides(
            _banner(_TEAL).moved((6.3, FRONT - 0.1, 4.45)),
            _banner(_ORANGE).moved((7.5, FRONT - 0.1, 4.45)),
        ),
        # A dark field, against which the ball, the rim and the net stand out.
        pane(-1.9, 1.9, 1.97, 4.7, FRONT - 0.03).painted(_TEAL),
    ]
    zigzag = vector(np.linspace(-SIDE, SIDE, 23), 0, ROOF - 0.55 * (np.arange(23) % 2))
    lamp = lathe([(0.3, 0), (0.26, 0.14), (0.08, 0.26), (0.02, 0.3), (0.02, 0.6)], 12)
    lamp = join(
        [lamp.painted("#8d939c"), fan(arc(0.29, steps=12)).inside_out().painted(_WHITE, glow=1)]
    )
    truss = join(
        [
            box((2 * SIDE, 0.12, 0.1), (0, 0, ROOF - 0.55)).painted(_WHITE),
            *(tube(zigzag[k : k + 2], 0.03, 5).painted(_WHITE) for k in range(22)),
            *(lamp.moved((x, 0, ROOF - 1.1)) for x in (-7.5, -2.8, 2.8, 7.5)),
        ]
    )
    return join(parts + [truss.moved((0, y, 0)) for y in np.arange(6.4, BACK, -4)])


def fixtures() -> Mesh:
    """What stands on the floor."""
    seats = [
        part
        for row in range(3)
        for part in (
            box((0.8, 14, 0.4 * row + 0.36), (8.9 + 0.8 * row, 0, 0.2 * row + 0.18)).painted(
                "#aeb3bb"
            ),
            box((0.42, 14, 0.05), (8.7 + 0.8 * row, 0, 0.4 * row + 0.39)).painted(
                _ORANGE, gloss=0.4
            ),
        )
    ]
    bench = [
        box((2.6, 0.3, 0.05), (5.2, FRONT - 0.5, 0.42)).painted("#d6a566", gloss=0.4),
        *(box((0.06, 0.26, 0.4), (x, FRONT - 0.5, 0.2)).painted("#aeb3bb") for x in (4.1, 6.3)),
    ]
    return join([both_sides(*seats, *bench), _hoop()])


def _hoop() -> Mesh:
    z, y = RIM[2], BOARD_Y

    def outline(half: float, bottom: float, top: float, width: float) -> Mesh:
        return both_sides(
            pane(half - width, half, bottom, top, y - 0.003),
            pane(0, half, top - width, top, y - 0.003),
            pane(0, half, bottom, bottom + width, y - 0.003),
        )

    boom = [
        (0, y + 1.75, 0.5),
        (0, y + 1.6, z - 0.3),
        (0, y + 1.3, z + 0.2),
        (0, y + 0.05, z + 0.3),
    ]
    return join(
        [
            box((1.6, 0.04, 0.98), (0, y + 0.02, z + 0.36)).painted(
                "#f2f5f7", gloss=0.7, glow=0.15
            ),
            box((1.64, 0.07, 0.06), (0, y + 0.02, z - 0.15), 0.02).painted(_NAVY),
            outline(0.8, z - 0.13, z + 0.85, 0.045).painted(_NAVY),
            outline(0.295, z, z + 0.45, 0.045).painted("#e2501f"),
            tube(arc(RIM_RADIUS) + RIM, RIM_WIRE).painted("#f2561b", gloss=0.55, glow=0.2),
            box((0.14, 0.15, 0.09), (0, y - 0.075, z - 0.04)).painted("#e2501f", gloss=0.5),
            tube(boom, 0.08).painted("#dfe2e6", gloss=0.5),
            box((0.36, 0.3, 1.5), (0, y + 1.68, 1.2), 0.06).painted(_TEAL, gloss=0.3),
            box((1.0, 1.3, 0.6), (0, y + 2.1, 0.3), 0.08).painted(_TEAL, gloss=0.3),
        ]
    )


def ball_stand(ball: np.ndarray) -> Mesh:
    cup = 0.045
    top = ball[2] - np.sqrt((BALL_RADIUS + 0.006) ** 2 - cup**2)
    foot = [(0.17, 0), (0.17, 0.012), (0.16, 0.02), (0.03, 0.035), (0.012, 0.07), (0.012, 0.1)]
    neck = [(0.012, top - 0.09), (0.013, top - 0.06), (cup, top - 0.005), (0.0, top - 0.03)]
    return join(
        [
            lathe(foot + neck).painted("#3a4252", gloss=0.55),
            tube(arc(cup, steps=24) + Z * top, 0.006).painted("#20242c"),
        ]
    ).moved(ball * (1, 1, 0))


def net_cords() -> list[np.ndarray]:
    """Twelve cords wound each way, which cross in diamonds."""
    depth = np.linspace(0, 1, 11)
    radius = 0.1 + (RIM_RADIUS - 0.1) * (1 - depth) ** 1.7
    angles = [np.radians(30 * k + way * 75 * depth) for k in range(12) for way in (-1, 1)]
    return [
        RIM + vector(radius * np.cos(a), radius * np.sin(a), -NET_DEPTH * depth) for a in angles
    ]
