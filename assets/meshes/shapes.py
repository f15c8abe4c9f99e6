"""The simple solids of which every prop and building is made."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from assets.meshes.mesh import Mesh
from assets.meshes.vectors import frame, unit, vector


def sheet(points: np.ndarray, normals: np.ndarray | None = None) -> Mesh:
    """A surface through a (rows, columns, 3) grid. Seen from its front, rows run upwards."""
    rows, columns = points.shape[:2]
    index = np.arange(rows * columns).reshape(rows, columns)
    quads = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1)
    mesh = Mesh.of(points.reshape(-1, 3), quads[..., [0, 1, 2, 0, 2, 3]].reshape(-1, 3))
    uv = np.stack(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows)), axis=-1)
    if normals is not None:
        mesh = replace(mesh, normals=np.broadcast_to(normals, points.shape).reshape(-1, 3))
    return replace(mesh, uv=uv.reshape(-1, 2))


def patch(left: float, right: float, near: float, far: float, height: float = 0.0) -> Mesh:
    """A level rectangle that faces up."""
    return sheet(vector([left, right], [[near], [far]], height))


def pane(left: float, right: float, bottom: float, top: float, y: float = 0.0) -> Mesh:
    """An upright rectangle that faces the patient."""
    return sheet(vector([left, right], y, [[bottom], [top]]))


def box(size: ArrayLike, centre: ArrayLike = (0, 0, 0), radius: float = 0.005) -> Mesh:
    """A box with rounded edges."""
    half = np.asarray(size) / 2
    radius = min(radius, half.min())
    steps = 2 if radius < 0.012 else 5
    quarter = np.linspace(0, np.pi / 2, steps)
    around = np.concatenate([quarter + k * np.pi / 2 for k in range(4)] + [[0]])
    up = np.concatenate([[-np.pi / 2], quarter - np.pi / 2, quarter, [np.pi / 2]])[:, None]
    normals = vector(np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up))
    corners = vector(
        np.append(np.repeat([1, -1, -1, 1], steps), 1),
        np.append(np.repeat([1, 1, -1, -1], steps), 1),
        np.repeat([-1, 1], steps + 1)[:, None],
    )
    corners[[0, -1], :, :2] = 0  # closes the bottom and the top
    return sheet(corners * (half - radius) + radius * normals, normals).moved(centre)


def lathe(profile: ArrayLike, sides: int = 24) -> Mesh:
    """A solid turned about Z from (radius, height) pairs, listed from the bottom."""
    profile = np.asarray(profile, float)
    slope = unit(np.gradient(profile, axis=0))
    angle = np.linspace(0, 2 * np.pi, sides + 1)
    cos, sin = np.cos(angle), np.sin(angle)
    return sheet(
        vector(profile[:, :1] * cos, profile[:, :1] * sin, profile[:, 1:]),
        vector(slope[:, 1:] * cos, slope[:, 1:] * sin, -slope[:, :1]),
    )


def sphere(radius: float, sides: int = 24) -> Mesh:
    up = np.linspace(-np.pi / 2, np.pi / 2, sides // 2 + 1)
    mesh = lathe(radius * np.column_stack([np.cos(up), np.sin(up)]), sides)
    return replace(mesh, normals=unit(mesh.points))


def tube(path: ArrayLike, radius: ArrayLike, sides: int = 10) -> Mesh:
    """A pipe along (n, 3) points, with one radius or one for each point."""
    path = np.asarray(path, float)
    along = np.gradient(path, axis=0)
    if np.allclose(path[0], path[-1]):
        along[0] = along[-1] = path[1] - path[-2]
    # The direction in which the path spreads least is never along it.
    frames = frame(along, np.linalg.svd(along.T @ along)[2][-1])[:, None]
    angle = np.linspace(0, 2 * np.pi, sides + 1)[:, None]
    normals = np.cos(angle) * frames[..., 2] + np.sin(angle) * frames[..., 0]
    return sheet(path[:, None] + np.reshape(radius, (-1, 1, 1)) * normals, normals)


def arc(radius: float, start: float = 0, end: float = 360, steps: int = 48) -> np.ndarray:
    """Points of a level circle, anticlockwise in degrees from +X."""
    angle = np.radians(np.linspace(start, end, steps + 1))
    return radius * vector(np.cos(angle), np.sin(angle), 0)


def stripe(path: ArrayLike, width: float) -> Mesh:
    """A level line of paint along (n, 3) points."""
    path = np.asarray(path, float)
    side = frame(np.gradient(path, axis=0), (0, 0, 1))[..., 0] * width / 2
    return sheet(np.stack([path - side, path + side], axis=1))


def fan(outline: np.ndarray) -> Mesh:
    """A flat shape, all of whose closed, anticlockwise outline can be seen from its centre."""
    return sheet(np.stack([outline, np.broadcast_to(outline[:-1].mean(axis=0), outline.shape)]))


def star(radius: float) -> Mesh:
    """Five points, facing the patient."""
    outline = arc(radius, 90, 450, 10)
    outline[1::2] *= 0.48
    return fan(outline).turned((1, 0, 0), 90)
