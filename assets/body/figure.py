"""Put the whole body together."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from assets.body import makehuman
from assets.body.clothes import Tailor
from assets.body.head import make_features, make_skull
from assets.body.shoes import make_shoes
from assets.body.skeleton import Skeleton, find_skeleton, on_right, skin_weights
from assets.body.skin import paint_skin
from assets.body.surface import MARKS, Surface
from assets.meshes.mesh import Mesh, join, vertex_normals
from assets.meshes.vectors import length, ramp
from foundation.appearance import Appearance


@dataclass(frozen=True)
class Figure:
    """A body in its resting pose. The patient's own head is drawn only as a shadow."""

    skeleton: Skeleton
    limbs: Mesh  # the bare skin of arms and legs
    outfit: Mesh
    head: Mesh
    silhouette: Mesh  # all of it in few triangles, for shadows


@lru_cache(maxsize=2)
def make_figure(appearance: Appearance, shirt: str = "#1f8a9e") -> Figure:
    groups = makehuman.base_mesh().groups
    points = makehuman.shaped_points(appearance)
    skeleton = find_skeleton(points, vertex_normals(points, groups["body"]))
    marks = [makehuman.region(name) for name in MARKS]
    values = np.column_stack([points, *marks, skin_weights(points, skeleton)])
    everywhere = np.ones(len(points), bool)
    body = Surface(values, groups["body"]).where(everywhere)
    suit = Surface(values, groups["helper-tights"]).where(everywhere)

    tailor = Tailor(skeleton)
    limbs = _supple_wrists(body.where(tailor.bare_limbs(body)), skeleton)
    head = body.where(tailor.inside_collar(body) < 0.02)
    ankle_height = skeleton.leg[2, 2]
    shoes = make_shoes(body.points[(body.points[:, 2] < ankle_height) & (body.points[:, 0] > 0)])
    covered = suit.where(~tailor.bare_limbs(suit)).inflated(-0.003)
    return Figure(
        skeleton,
        limbs=paint_skin(limbs.subdivided(), skeleton, appearance.skin),
        outfit=join([tailor.dress(suit, shirt), shoes]),
        head=join(
            [paint_skin(head, skeleton, appearance.skin), make_features(head, skeleton, appearance)]
        ),
        silhouette=join([limbs.mesh(), covered.mesh(), make_skull(skeleton)]),
    )


def _supple_wrists(limbs: Surface, skeleton: Skeleton) -> Surface:
    """MakeHuman's wrist bends along one line, like a hinge. This spreads the bend."""
    near = ramp(length(on_right(limbs.points) - skeleton.arm[2]), 0.07, 0.035)[:, None]
    mean, weights = limbs.neighbour_mean(), limbs.weights
    for _ in range(6):
        weights = weights + 0.8 * near * (mean @ weights - weights)
    return Surface(np.hstack([limbs.values[:, : -weights.shape[1]], weights]), limbs.faces)
