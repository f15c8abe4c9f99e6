"""Vectors and rotations. Every function broadcasts over leading axes; angles are degrees."""

import numpy as np
from numpy.typing import ArrayLike

X, Y, Z = np.eye(3)
MIRROR = np.array([-1.0, 1.0, 1.0])  # swaps left and right


def vector(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> np.ndarray:
    return np.stack(np.broadcast_arrays(x, y, z), axis=-1).astype(float)


def length(vectors: ArrayLike) -> np.ndarray:
    return np.linalg.norm(np.asarray(vectors), axis=-1)


def unit(vectors: ArrayLike) -> np.ndarray:
    return np.asarray(vectors) / np.maximum(length(vectors), 1e-12)[..., None]


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (a * b).sum(axis=-1)


def across(vectors: ArrayLike, axis: np.ndarray) -> np.ndarray:
    """The direction of that part of `vectors` which is square to the unit vector `axis`."""
    vectors = np.asarray(vectors)
    return unit(vectors - dot(vectors, axis)[..., None] * axis)


def frame(forward: ArrayLike, up: ArrayLike) -> np.ndarray:
    """The rotation that takes Y to `forward`, and Z as near to `up` as it can."""
    y = unit(forward)
    z = across(up, y)
    return np.stack(np.broadcast_arrays(np.cross(y, z), y, z), axis=-1)


def turn(axis: ArrayLike, degrees: ArrayLike) -> np.ndarray:
    """The right-handed rotation about `axis`, by Rodrigues' formula."""
    cross = np.cross(np.eye(3), unit(axis)[..., None, :])
    angle = np.radians(degrees)[..., None, None]
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * (cross @ cross)


def swing(start: np.ndarray, end: np.ndarray, share: float = 1.0) -> np.ndarray:
    """A share of the shortest rotation from one direction to another."""
    axis = np.cross(start, end)
    return turn(axis, share * np.degrees(np.arctan2(length(axis), dot(start, end))))


def rotate(rotation: np.ndarray, vectors: ArrayLike) -> np.ndarray:
    return (rotation @ np.asarray(vectors)[..., None])[..., 0]


def ramp(values: ArrayLike, start: float, end: float) -> np.ndarray:
    """0 up to `start`, 1 from `end`, and smooth between. `end` may be the smaller."""
    share = np.clip((np.asarray(values) - start) / (end - start), 0, 1)
    return share * share * (3 - 2 * share)
