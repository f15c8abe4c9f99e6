"""A sports shirt, shorts and socks, tailored from MakeHuman's close-fitting helper suit."""

from dataclasses import replace

import numpy as np

from assets.body.skeleton import Skeleton, along
from assets.body.surface import Surface
from assets.meshes.mesh import Colour, Mesh, join
from assets.meshes.vectors import length, ramp

_TRIM = "#eef0ee"
_SHORTS = "#22304d"
_ARM = ("shoulder", "upperarm", "lowerarm", "wrist", "hand")


class Tailor:
    """Each `inside_` method says how many metres a point lies within one of the garments' edges."""

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton = skeleton
        self._waist = skeleton.leg[0, 2] + 0.05

    def inside_collar(self, surface: Surface) -> np.ndarray:
        offset = surface.points - self._skeleton.spine[4]
        dip = 0.45 * offset[:, 1] + offset[:, 2]
        return np.maximum(0.004 - dip, np.minimum(abs(offset[:, 0]) - 0.075, 0.03 - dip))

    def inside_sleeves(self, surface: Surface) -> np.ndarray:
        shoulder, elbow, _ = self._skeleton.arm
        left = (0.5 - along(surface.points, shoulder, elbow)) * length(elbow - shoulder)
        on_arm = surface.share(*_ARM, "thumb", "index", "middle", "ring", "pinky") > 0.3
        return np.where(on_arm, left, 0.1)

    def inside_shorts(self, surface: Surface) -> np.ndarray:
        hip, knee, _ = self._skeleton.leg
        return (0.62 - along(surface.points, hip, knee)) * length(knee - hip)

    def inside_socks(self, surface: Surface) -> np.ndarray:
        return self._skeleton.leg[2, 2] + 0.1 - surface.points[:, 2]

    def bare_limbs(self, body: Surface) -> np.ndarray:
        """The vertices of arms and legs that can be seen. Covered skin could only poke through."""
        legs = (self.inside_shorts(body) < 0.03) & (self.inside_socks(body) < 0.01)
        return (self.inside_sleeves(body) < 0.03) | legs

    def dress(self, suit: Surface, shirt_colour: Colour) -> Mesh:
        mean = suit.neighbour_mean()
        fixed = np.unique(suit.border())
        points = suit.points
        for _ in range(30):
            # Cloth bridges hollows, so points may move outwards but never inwards.
            step = mean @ points - points
            normals = suit.at(points).normals
            step = normals * np.maximum((step * normals).sum(axis=1), 0)[:, None]
            step[fixed] = 0
            points = points + 0.8 * step
        loose = suit.at(points).subdivided()
        return join([self._shirt(loose, shirt_colour), self._shorts(loose), self._socks(loose)])

    def _shirt(self, suit: Surface, colour: Colour) -> Mesh:
        def inside_trim(surface: Surface) -> np.ndarray:
            return np.minimum(self.inside_collar(surface), self.inside_sleeves(surface))

        ease = 0.002 + 0.007 * ramp(self.inside_collar(suit), 0, 0.08)
        hang = 0.008 * ramp(suit.points[:, 2], self._waist + 0.15, self._waist)
        cloth = suit.inflated(ease + hang + _folds(suit.points) * ease * 0.2)
        cloth = cloth.cut(inside_trim(cloth))
        cloth = cloth.cut(cloth.points[:, 2] - self._waist + 0.03)
        collar = cloth.border()
        collar = collar[(self.inside_collar(cloth)[collar] < 0.005).all(axis=1)]
        lid = _lid(cloth, collar).painted(colour, gloss=0)
        return join([_trimmed(cloth, inside_trim(cloth), colour), lid])

    def _shorts(self, suit: Surface) -> Mesh:
        ease = 0.003 + 0.008 * ramp(self.inside_shorts(suit), 0.22, 0.0)
        cloth = suit.inflated(ease + _folds(suit.points) * ease * 0.35)
        cloth = cloth.cut(np.minimum(self.inside_shorts(cloth), self.inside_sleeves(cloth)))
        cloth = cloth.cut(self._waist - cloth.points[:, 2])
        return _trimmed(cloth, self.inside_shorts(cloth), _SHORTS)

    def _socks(self, suit: Surface) -> Mesh:
        cloth = suit.cut(self.inside_socks(suit))
        cloth = cloth.cut(cloth.points[:, 2] - self._skeleton.leg[2, 2] + 0.015)
        return _trimmed(cloth, self.inside_socks(cloth), _TRIM, trim=_SHORTS)


def _folds(points: np.ndarray) -> np.ndarray:
    x, y, z = abs(points.T)
    return np.sin(95 * z + 45 * x + 2.5 * np.sin(31 * x + 23 * y)) * np.sin(19 * z - 27 * x)


def _trimmed(cloth: Surface, inside: np.ndarray, colour: Colour, trim: Colour = _TRIM) -> Mesh:
    """The cloth with a band along its edges, which are turned in so that they have thickness."""
    band = inside - 0.014
    border = cloth.border()
    count = len(cloth.values)
    start, end = border.T
    hem = Surface(
        np.vstack([cloth.values, cloth.inflated(-0.016).values]),
        np.column_stack([end, start, start + count, end + count]),
    ).where(np.arange(2 * count) < count)
    return join(
        [
            cloth.cut(band).mesh().painted(colour, gloss=0),
            cloth.cut(-band).mesh().painted(trim, gloss=0),
            hem.mesh().painted(trim, gloss=0),
        ]
    )


def _lid(cloth: Surface, edges: np.ndarray) -> Mesh:
    """Closes the collar, for the patient's own head is not drawn."""
    centre = np.full(len(edges), len(cloth.values))
    values = np.vstack([cloth.values, cloth.values[edges[:, 0]].mean(axis=0)])
    lid = Surface(values, np.column_stack([edges[:, ::-1], centre]))
    mesh = lid.where(np.ones(len(values), bool)).mesh()
    return replace(mesh, normals=np.broadcast_to((0.0, 0.4, 0.9), mesh.normals.shape))
