"""A painted triangle mesh. Each vertex carries its material, so that many parts draw as one."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from assets.meshes.vectors import MIRROR, turn, unit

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


@dataclass(frozen=True)
class Mesh:
    triangles: np.ndarray  # (m, 3), anticlockwise from outside
    points: np.ndarray  # (n, 3), metres
    normals: np.ndarray  # (n, 3)
    uv: np.ndarray  # (n, 2)
    colours: np.ndarray  # (n, 3), linear
    finish: np.ndarray  # (n, 3): gloss, glow and softness, each from 0 to 1
    weights: np.ndarray  # (n, bones); no columns on a rigid mesh

    @classmethod
    def of(cls, points: ArrayLike, triangles: ArrayLike) -> "Mesh":
        """A white, smooth-shaded mesh."""
        points, triangles = np.asarray(points, float), np.asarray(triangles)
        count = len(points)
        return cls(
            triangles,
            points,
            vertex_normals(points, triangles),
            uv=np.zeros((count, 2)),
            colours=np.ones((count, 3)),
            finish=np.zeros((count, 3)),
            weights=np.zeros((count, 0)),
        )

    def painted(
        self, colour: Colour, *, gloss: ArrayLike = 0.1, glow: ArrayLike = 0, soft: ArrayLike = 0
    ) -> "Mesh":
        """`glow` is the share that shines by itself; light soaks through what is `soft`."""
        ones = np.ones(len(self.points))
        finish = np.column_stack([ones * np.asarray(share) for share in (gloss, glow, soft)])
        return replace(self, colours=ones[:, None] * linear(colour), finish=finish)

    def moved(self, offset: ArrayLike) -> "Mesh":
        return replace(self, points=self.points + np.asarray(offset))

    def turned(self, axis: ArrayLike, degrees: float) -> "Mesh":
        rotation = turn(axis, degrees).T
        return replace(self, points=self.points @ rotation, normals=self.normals @ rotation)

    def scaled(self, factors: ArrayLike) -> "Mesh":
        factors = np.asarray(factors)
        return replace(self, points=self.points * factors, normals=unit(self.normals / factors))

    def mirrored(self) -> "Mesh":
        return replace(self.scaled(MIRROR), triangles=self.triangles[:, ::-1])

    def inside_out(self) -> "Mesh":
        return replace(self, normals=-self.normals, triangles=self.triangles[:, ::-1])

    def only(self, wanted: np.ndarray) -> "Mesh":
        """The triangles that a mask picks, and just their points."""
        used, corners = np.unique(self.triangles[wanted], return_inverse=True)
        columns = (getattr(self, field.name)[used] for field in fields(Mesh)[1:])
        return Mesh(corners.reshape(-1, 3), *columns)

    def tiled(self, size: float, axes: tuple[int, int] = (0, 1)) -> "Mesh":
        """With a texture laid along two axes, repeating every `size` metres."""
        return replace(self, uv=self.points[:, axes] / size)


def vertex_normals(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Of a mesh of triangles or of quadrilaterals."""
    corners = points[faces]
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
    sums = np.zeros_like(points)
    np.add.at(sums, faces, areas[:, None])
    return unit(sums)


def join(parts: Iterable[Mesh]) -> Mesh:
    parts = list(parts)
    starts = np.cumsum([0] + [len(part.points) for part in parts[:-1]])
    parts = [replace(p, triangles=p.triangles + s) for p, s in zip(parts, starts, strict=True)]
    return Mesh(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Mesh)))


def both_sides(*parts: Mesh) -> Mesh:
    """The parts and their mirror images."""
    right = join(parts)
    return join([right, right.mirrored()])
