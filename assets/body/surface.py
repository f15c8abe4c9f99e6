"""A piece of the body's surface that can be refined and cut, and keeps its bone weights."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from assets.body.skeleton import BONES
from assets.meshes.mesh import Mesh, vertex_normals

MARKS = ("fingernails", "lips")


@dataclass(frozen=True)
class Surface:
    values: np.ndarray  # for each vertex: its point, its MARKS, and its weights
    faces: np.ndarray  # quadrilaterals, or triangles once it has been cut

    @property
    def points(self) -> np.ndarray:
        return self.values[:, :3]

    @property
    def normals(self) -> np.ndarray:
        return vertex_normals(self.points, self.faces)

    @property
    def weights(self) -> np.ndarray:
        return self.values[:, -len(BONES) :]

    @property
    def triangles(self) -> np.ndarray:
        quads = self.faces.shape[1] == 4
        return self.faces[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3) if quads else self.faces

    def mark(self, name: str) -> np.ndarray:
        return self.values[:, 3 + MARKS.index(name)]

    def share(self, *bones: str) -> np.ndarray:
        """How far each vertex follows the bones whose names start so."""
        return self.weights[:, [bone.startswith(bones) for bone in BONES]].sum(axis=1)

    def mesh(self) -> Mesh:
        return replace(Mesh.of(self.points, self.triangles), weights=self.weights)

    def at(self, points: np.ndarray) -> "Surface":
        return Surface(np.hstack([points, self.values[:, 3:]]), self.faces)

    def inflated(self, metres: ArrayLike) -> "Surface":
        return self.at(self.points + self.normals * np.reshape(metres, (-1, 1)))

    def where(self, wanted: np.ndarray) -> "Surface":
        """The faces that touch a wanted vertex."""
        return _compact(self.values, self.faces[wanted[self.faces].any(axis=1)])

    def neighbour_mean(self) -> sparse.csr_array:
        """The matrix that averages over each vertex's neighbours."""
        edges = _edges(self.faces)
        return _mean_matrix(edges.ravel(), edges[:, ::-1].ravel(), len(self.values))

    def border(self) -> np.ndarray:
        """(k, 2): the edges that have a face on one side only, in that face's direction."""
        edges = _edges(self.faces)
        _, index, counts = _distinct(edges)
        return edges[counts[index] == 1]

    def subdivided(self) -> "Surface":
        """One Catmull-Clark step, which leaves the border where it is."""
        count, corners = len(self.values), self.faces.ravel()
        edges, edge_of, _ = _distinct(_edges(self.faces))
        face_of = np.arange(len(corners)) // 4
        centres = self.values[self.faces].mean(axis=1)
        middles = self.values[edges].mean(axis=1)
        on_edges = (middles + _mean_matrix(edge_of, face_of, len(edges)) @ centres) / 2
        valence = np.bincount(corners)[:, None]
        pull = _mean_matrix(corners, face_of, count) @ centres + self.neighbour_mean() @ self.values
        moved = (pull + (valence - 2) * self.values) / valence
        border = self.border()
        moved[border] = self.values[border]
        after = count + edge_of.reshape(-1, 4)
        before = np.roll(after, 1, axis=1)
        quads = [corners, after.ravel(), count + len(edges) + face_of, before.ravel()]
        return Surface(np.vstack([moved, on_edges, centres]), np.column_stack(quads))

    def cut(self, field: np.ndarray) -> "Surface":
        """The part where `field` is positive, with a clean edge through the faces."""
        triangles = self.triangles
        inside = field[triangles] > 0
        kept = inside.sum(axis=1)
        crossed = (kept == 1) | (kept == 2)
        tip_kept = kept[crossed] == 1
        # Turn each crossed triangle so that the corner alone on its side comes first.
        first = (inside[crossed] == tip_kept[:, None]).argmax(axis=1)
        order = (first[:, None] + np.arange(3)) % 3
        tip, second, third = np.take_along_axis(triangles[crossed], order, axis=1).T
        edges, index, _ = _distinct(np.column_stack([np.tile(tip, 2), np.append(second, third)]))
        start, end = edges.T
        share = (field[start] / (field[start] - field[end]))[:, None]
        crossings = self.values[start] * (1 - share) + self.values[end] * share
        near, far = len(self.values) + index.reshape(2, -1)
        faces = [
            triangles[kept == 3],
            np.column_stack([tip, near, far])[tip_kept],
            np.column_stack([near, second, third])[~tip_kept],
            np.column_stack([near, third, far])[~tip_kept],
        ]
        return _compact(np.vstack([self.values, crossings]), np.vstack(faces))


def bound_to(mesh: Mesh, bone: str) -> Mesh:
    """A rigid part, made to follow one bone."""
    weights = np.zeros((len(mesh.points), len(BONES)))
    weights[:, BONES.index(bone)] = 1
    return replace(mesh, weights=weights)


def _edges(faces: np.ndarray) -> np.ndarray:
    return np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1).reshape(-1, 2)


def _distinct(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The edges without repeats in either direction, each one's place there, and their counts."""
    keys = edges.min(axis=1).astype(np.int64) << 32 | edges.max(axis=1)
    _, first, index, counts = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    return edges[first], index, counts


def _mean_matrix(rows: np.ndarray, columns: np.ndarray, count: int) -> sparse.csr_array:
    shares = 1 / np.bincount(rows, minlength=count)[rows]
    return sparse.csr_array((shares, (rows, columns)), shape=(count, columns.max() + 1))


def _compact(values: np.ndarray, faces: np.ndarray) -> Surface:
    used, index = np.unique(faces, return_inverse=True)
    return Surface(values[used], index.reshape(faces.shape))
