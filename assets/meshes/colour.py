"""Colours are written as sRGB hex, and mixed and lit as linear light."""

import numpy as np
from numpy.typing import ArrayLike

Colour = str | np.ndarray


def linear(colour: Colour) -> np.ndarray:
    """Linear RGB of "#rrggbb". An array is linear already."""
    if not isinstance(colour, str):
        return colour
    encoded = np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255
    return np.where(encoded < 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def encode(light: np.ndarray) -> np.ndarray:
    """sRGB, from 0 to 1, of linear RGB."""
    light = np.clip(light, 0, 1)
    return np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def mix(first: Colour, second: Colour, share: ArrayLike) -> np.ndarray:
    """One colour for each element of `share`, which is how much of `second` it holds."""
    return linear(first) + (linear(second) - linear(first)) * np.asarray(share)[..., None]
