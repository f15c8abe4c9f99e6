"""The skins of the balls, as linear RGB pictures by latitude and longitude."""

from itertools import combinations

import numpy as np

from assets.meshes.colour import mix
from assets.meshes.vectors import ramp, unit, vector
from assets.textures.noise import noise


def _directions(rows: int) -> np.ndarray:
    up = np.pi * ((np.arange(rows)[:, None] + 0.5) / rows - 0.5)
    around = np.pi * (np.arange(2 * rows) + 0.5) / rows
    return vector(np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up))


def basketball() -> np.ndarray:
    """Eight pebbled panels, which meet at the poles."""
    x, y, z = np.moveaxis(_directions(512), -1, 0)
    curved = abs(np.hypot(y, 0.74 * z) - 0.7) * (1.45 + 0.9 * z**2)
    seam = np.minimum(np.minimum(abs(x), abs(y)), curved)
    pebbles = np.clip(0.5 + 0.13 * noise(x.shape, 2.0, 7), 0, 1)
    leather = mix("#b0481a", "#e2772f", pebbles) * (0.75 + 0.25 * ramp(seam, 0.02, 0.07))[..., None]
    return mix("#1c1512", leather, ramp(seam, 0.018, 0.027))


def football() -> np.ndarray:
    """Twelve dark pentagons and twenty white hexagons."""
    golden = (1 + 5**0.5) / 2
    corners = [(0, a, b * golden) for a in (-1, 1) for b in (-1, 1)]
    pentagons = unit([np.roll(corner, k) for corner in corners for k in range(3)])
    sums = np.array([sum(three) for three in combinations(pentagons, 3)])
    hexagons = unit(sums[(sums**2).sum(axis=1) > 5.6])
    # A pentagon's plane lies 2.7% further from the centre than a hexagon's.
    nearness = _directions(256) @ np.vstack([pentagons / 1.027, hexagons]).T
    second, first = np.moveaxis(np.sort(nearness, axis=-1)[..., -2:], -1, 0)
    panels = mix("#f4f4f0", "#1b2236", nearness.argmax(axis=-1) < 12)
    return mix("#62646a", panels, ramp(first - second, 0.001, 0.012))
