"""Noise that tiles."""

import numpy as np
from scipy import fft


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
