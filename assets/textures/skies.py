"""Skies, as linear RGB pictures by latitude and longitude."""

import numpy as np

from assets.meshes.colour import linear, mix
from assets.meshes.vectors import ramp
from assets.textures.noise import noise

_SHAPE = (512, 1024)
_ELEVATION = np.linspace(-90, 90, _SHAPE[0])[:, None]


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
