import numpy as np
import pytest
from scipy.spatial import ConvexHull, KDTree

from assets.body.skeleton import FINGERS
from game.view import View
from protocols.scenes import MOVEMENTS


def tips(probe, movement):
    probe.show(View("hand", movement, 2, 4, "right"))
    return [probe.skin(f"{finger}_03", side="r") for finger in FINGERS]


def gap(first, second):
    return KDTree(first).query(second)[0].min()


def height_over(solid, points):
    """Of the nearest point; negative if it is inside the convex solid."""
    planes = ConvexHull(solid).equations
    return (points @ planes[:, :3].T + planes[:, 3]).max(axis=1).min()


@pytest.mark.parametrize(("movement", "touching"), [("tip-pinch", 1), ("multi-tip-pinch", 3)])
def test_pinching_fingers_meet_the_thumb_without_entering_it(probe, movement, touching):
    thumb, *fingers = tips(probe, movement)
    for finger in fingers[:touching]:
        assert abs(height_over(thumb, finger)) < 0.002


def test_the_other_fingers_stand_clear_of_a_tip_pinch(probe):
    thumb, _, *others = tips(probe, "tip-pinch")
    assert min(gap(thumb, finger) for finger in others) > 0.04


def test_a_fist_closes_on_the_palm_and_an_open_hand_spreads(probe):
    closed = tips(probe, "close")
    assert max(gap(probe.skin("hand", "thumb_01", side="r"), tip) for tip in closed[1:]) < 0.01
    opened = tips(probe, "open")
    assert min(map(gap, opened[:-1], opened[1:])) > 0.018


@pytest.mark.parametrize("movement", MOVEMENTS["hand"])
def test_the_arms_rest_on_table_and_wedge_without_sinking_in(probe, movement):
    for now in (0, 0.3, 2):
        probe.show(View("hand", movement, now, 4))
        arms = probe.skin("upperarm", "lowerarm", "wrist", "hand", *FINGERS, side="r")
        for support in ("table", "wedge"):
            assert -0.002 < height_over(probe.points(support), arms) < 0.008, support


def head_x(probe, now, side, duration=12.0, beat=1.5):
    probe.show(View("trunk", "bend", now, duration, side, beat=beat))
    return probe.skin("head", part="head", avatar="coach")[:, 0].mean()


@pytest.mark.parametrize(
    ("side", "signs"), [("left", [-1, -1]), ("right", [1, 1]), ("both", [-1, 1])]
)
def test_the_coach_leans_to_the_patients_own_side_on_every_other_beat(probe, side, signs):
    on_beats = np.array([head_x(probe, 1.5 * beat, side) for beat in range(5)])
    assert abs(on_beats[::2]).max() < 0.005
    assert (on_beats[1::2] * signs).min() > 0.15


def test_the_patients_hands_lie_on_the_thighs(probe):
    probe.show(View("trunk"))
    thigh = np.vstack([probe.skin("thigh", side="r", part=part) for part in ("limbs", "outfit")])
    hand = probe.hands("r")
    # A thigh is not convex, but each slice of it is.
    slices = [
        (hand[abs(hand[:, 1] - y) < 0.01], thigh[abs(thigh[:, 1] - y) < 0.015])
        for y in np.arange(hand[:, 1].min(), hand[:, 1].max(), 0.02)
    ]
    assert -0.005 < min(height_over(solid, points) for points, solid in slices) < 0.005
