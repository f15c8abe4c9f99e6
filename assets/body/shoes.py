"""Trainers, lofted to the length of the foot."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from assets.body.surface import bound_to
from assets.meshes.mesh import Mesh, join, mix
from assets.meshes.shapes import sheet, tube
from assets.meshes.vectors import ramp, vector

SOLE = 0.014  # metres by which a shoe lifts the foot

# From heel to toe, in shoe lengths: place, half width, height, and the outline's sideways drift.
_LAST = PchipInterpolator(
    [0.0, 0.015, 0.08, 0.25, 0.42, 0.55, 0.70, 0.86, 0.95, 0.988, 1.0],
    [
        (0.000, 0.25, 0.000),
        (0.065, 0.33, 0.000),
        (0.125, 0.37, 0.000),
        (0.155, 0.35, 0.000),
        (0.165, 0.37, 0.005),
        (0.178, 0.30, 0.008),
        (0.190, 0.22, 0.005),
        (0.160, 0.175, -0.010),
        (0.105, 0.15, -0.022),
        (0.050, 0.125, -0.028),
        (0.000, 0.09, -0.030),
    ],
)


def _upper(place: np.ndarray, degrees: np.ndarray | float, lift: float = 0.0) -> np.ndarray:
    """Points on a shoe of length 1, by their angle from the outer edge, over the top."""
    width, height, drift = np.moveaxis(_LAST(place), -1, 0)
    angle = np.radians(degrees)
    floor = 0.07 + 0.03 * ramp(place, 0.7, 1.1)
    x = (width + lift) * np.sign(np.cos(angle)) * abs(np.cos(angle)) ** 0.85
    z = (height - 0.07 + lift) * abs(np.sin(angle)) ** 0.8
    return vector(x + drift, place, floor + z)


def _right_shoe() -> Mesh:
    place = (1 - np.cos(np.linspace(0, np.pi, 44)))[:, None] / 2
    upper = sheet(_upper(place, np.linspace(180, 0, 29)))
    toe_cap = ramp(upper.points[:, 1], 0.83, 0.86)
    parts = [upper.painted(mix("#e8502e", "#c93c20", toe_cap), gloss=0.35)]

    outline = np.vstack([_upper(place[:, 0], 0 * place[:, 0]), _upper(place[::-1, 0], 180.0)])
    centre = np.array([0, 0.5, 0])
    rings = [
        (outline - centre) * (spread, 1 + (spread - 1) / 3 if spread else 0, 1)
        + centre
        - (0, 0, drop)
        for spread, drop in ((0, 0.07), (1.0, 0.07), (1.09, 0.06), (1.09, 0), (0.97, -0.012))
    ]
    parts.append(sheet(np.array(rings)).painted("#f3f1ea", gloss=0.2))

    tongue = _upper(np.linspace(0.4, 0.75, 10)[:, None], np.linspace(106, 74, 7), 0.003)
    parts.append(sheet(tongue).painted("#27304a"))
    for row in np.linspace(0.45, 0.69, 5):
        for slant in (-0.022, 0.022):
            lace = _upper(row + np.linspace(-slant, slant, 7), np.linspace(70, 110, 7), 0.007)
            parts.append(tube(lace, 0.008, 5).painted("#f7f7f2"))
    run = np.linspace(0, 1, 12)[:, None]
    for side in (1, -1):
        degrees = 90 + side * (42 + 26 * run + np.array([-8, 0, 8]) * side * (1.1 - run))
        flash = sheet(_upper(0.2 + 0.58 * run + np.zeros(3), degrees, 0.003))
        parts.append(flash.inside_out().painted("#f7f7f2", gloss=0.35))
    return join(parts)


def make_shoes(foot: np.ndarray) -> Mesh:
    """Both shoes, around the (n, 3) points of the bare right foot."""
    low, high = foot.min(axis=0), foot.max(axis=0)
    size = high[1] - low[1] + 0.03
    right = _right_shoe().scaled(size).moved(((low[0] + high[0]) / 2, low[1] - 0.016, -SOLE))
    return join([bound_to(right, "foot_r"), bound_to(right.mirrored(), "foot_l")])
