import sys

import numpy as np
import pytest

from assets.body.figure import make_figure
from assets.body.surface import Surface
from foundation.appearance import Appearance


def test_bodies_have_human_sizes_and_follow_sex_and_skin_tone():
    woman = make_figure(Appearance("female", 90, "pale"))
    man = make_figure(Appearance("male", 25, "dark"))
    assert 1.35 < woman.skeleton.eye[2] < man.skeleton.eye[2] - 0.08 < 1.65
    assert 0.055 < 2 * man.skeleton.eye[0] < 0.07
    assert woman.limbs.colours.mean() > 3 * man.limbs.colours.mean()
    for mesh in (man.limbs, man.outfit, man.head, man.silhouette):
        assert mesh.weights.sum(axis=1) == pytest.approx(1)
    assert "anny" not in sys.modules


@pytest.fixture
def cube():
    corners = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], float)
    faces = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return Surface(corners, np.array(faces))


def test_a_subdivided_cube_has_the_textbook_catmull_clark_points(cube):
    finer = cube.subdivided()
    kinds = {tuple(point) for point in np.sort(abs(finer.points)).round(4).tolist()}
    assert kinds == {(0.5556, 0.5556, 0.5556), (0, 0.75, 0.75), (0, 0, 1)}
    assert ((finer.normals * finer.points).sum(axis=1) > 0).all()


def test_a_cut_keeps_the_right_area_and_leaves_one_clean_edge(cube):
    top = cube.cut(cube.points[:, 2] - 0.4)
    a, b, c = np.moveaxis(top.points[top.faces], 1, 0)
    areas = np.cross(b - a, c - a) / 2
    assert np.linalg.norm(areas, axis=1).sum() == pytest.approx(4 + 4 * 2 * 0.6)
    assert areas.sum(axis=0) == pytest.approx((0, 0, 4))
    assert top.points[top.border(), 2] == pytest.approx(0.4)
