"""Wood, grass, balls and skies, as linear RGB pictures."""

from itertools import combinations

import numpy as np
from scipy import fft

from assets.meshes.mesh import linear, mix
from assets.meshes.vectors import ramp, unit, vector

_SHAPE = (512, 1024)
_ELEVATION = np.linspace(-90, 90, _SHAPE[0])[:, None]


def noise(
    shape: tuple[int, ...], size: float | tuple[float, ...], seed: int, *, rough: bool = False
) -> np.ndarray:
    """Mean 0 and deviation 1, with features about `size` pixels wide along each axis.

    Rough noise also has ever fainter detail below that size, as clouds do.
    """
    white = np.random.default_rng(seed).standard_normal(shape, np.float32)
    axes = [fft.fftfreq(count) for count in shape[:-1]] + [fft.rfftfreq(shape[-1])]
    scaled = [axis * s for axis, s in zip(axes, np.broadcast_to(size, len(shape)), strict=True)]
    squared = sum(grid**2 for grid in np.meshgrid(*scaled, indexing="ij", sparse=True))
    gain = (1 + 16 * squared) ** -0.95 if rough else np.exp(-4 * squared)
    field = fft.irfftn(fft.rfftn(white) * np.float32(gain), shape)
    return (field - field.mean()) / field.std()


def planks(dark: str, light: str, *, count: int, joints: float = 0.4) -> np.ndarray:
    """`count` boards side by side, each of its own shade, with the grain along the columns."""
    rows, columns = 512, 1024
    rng = np.random.default_rng(3)
    board, within = np.divmod(np.arange(columns), columns // count)
    row = (np.arange(rows)[:, None] + rng.integers(rows, size=count)[board]) % rows
    piece, down = np.divmod(row, rows // 2 if joints else rows)
    shade = rng.normal(0.55, 0.17, (2, count))[piece, board]
    figure = np.sin(7 * noise((rows, columns), (330, 60), 1))
    grain = 0.07 * noise((rows, columns), (50, 2.5), 2) + 0.06 * figure
    picture = mix(dark, light, np.clip(shade + grain[row, np.arange(columns)], 0, 1.1))
    return picture * (1 - joints * ((within == 0) | (down == 0)))[..., None]


def grass() -> np.ndarray:
    shape = (512, 512)
    blades = 0.2 * noise(shape, (4, 1.5), 4) + 0.07 * noise(shape, 40, 5, rough=True)
    green = mix("#376a24", "#6fa23e", np.clip(0.5 + blades, 0, 1.2))
    return mix(green, "#93a04c", np.clip(0.08 * noise(shape, 30, 6), 0, 1))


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


def gradient(stops: dict[float, str]) -> np.ndarray:
    """One column, through colours at rising elevations in degrees."""
    colours = np.array([linear(colour) for colour in stops.values()])
    return np.stack([np.interp(_ELEVATION, list(stops), channel) for channel in colours.T], axis=-1)


def _clouds(seed: int) -> np.ndarray:
    return noise(_SHAPE, (16, 60), seed, rough=True) - 3 * ramp(_ELEVATION, 35, 75)


def day() -> np.ndarray:
    clear = gradient({0: "#d3e4f0", 9: "#a5cbee", 28: "#659fe2", 70: "#3c74c8"})
    clouds = _clouds(11)
    lit = mix("#cfd9e8", "#ffffff", ramp(clouds - np.roll(clouds, -3, axis=0), -0.6, 0.4))
    return mix(clear, lit, 0.92 * ramp(clouds, 0.35, 1.5) * ramp(_ELEVATION, 0, 9))


def dusk() -> np.ndarray:
    """Below the horizon it lies mirrored, as in a still lake."""
    clear = gradient({0: "#e3b08c", 6: "#bd9497", 16: "#66739c", 35: "#2f4570", 80: "#182747"})
    sky = mix(clear, "#c9a0a2", 0.3 * ramp(_clouds(12), 0.4, 2.0) * ramp(_ELEVATION, 40, 5))
    water = mix(sky[::-1] * 0.55, "#16294a", 0.25 + 0.03 * noise(_SHAPE, (1.5, 40), 13))
    return mix(sky, water, _ELEVATION < 0)
