"""The directions on which MEMD projects its channels."""

import math
from itertools import count, islice

import numpy as np

from foundation.signals import Floats

PLAIN_CHANNELS = 16


def hammersley_directions(n_channels: int, n_directions: int, *, scramble: bool = True) -> Floats:
    """Unit vectors, (directions, channels), from Hammersley points (Rehman and Mandic 2010).

    Coordinates in large prime bases rise together, so that no direction would see the difference
    of two late channels. `scramble` permutes the digits of those after the sixteenth.
    """
    if n_channels == 1:
        return np.ones((1, 1))
    numbers = np.arange(1, n_directions + 1)
    if n_channels == 2:  # opposite directions share their envelopes, so half a circle is all
        angles = np.pi * (numbers - 0.5) / n_directions
        return np.column_stack([np.cos(angles), np.sin(angles)])
    first = 2 * (numbers + 0.5) / n_directions - 1
    if n_channels == 3:
        height, angles = np.minimum(first, 1), 2 * np.pi * _radical_inverse(numbers, np.arange(2))
        radius = np.sqrt(1 - height**2)
        return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), height])
    primes = (n for n in count(2) if all(n % k for k in range(2, math.isqrt(n) + 1)))
    columns = [first]
    for channel, base in enumerate(islice(primes, n_channels - 1), 1):
        digits = np.arange(base)
        if scramble and channel >= PLAIN_CHANNELS:
            np.random.RandomState(base).shuffle(digits[1:])  # numpy never changes this generator
        columns.append(2 * _radical_inverse(numbers, digits) - 1)
    columns[-1] = np.abs(columns[-1])  # the method's polar angles cover half of the sphere
    points = np.column_stack(columns)
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def _radical_inverse(numbers: np.ndarray, digits: np.ndarray) -> Floats:
    """The numbers, written with these digits, mirrored about the point."""
    fractions, weight = np.zeros(len(numbers)), 1.0
    while numbers.any():
        numbers, last = np.divmod(numbers, len(digits))
        weight /= len(digits)
        fractions += digits[last] * weight
    return fractions
