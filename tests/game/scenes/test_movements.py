"""What must hold for every scene with a body."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial import KDTree

from assets.body.skeleton import BONES
from benchmarks.scenes import at, phases
from game.view import View
from protocols.scenes import MOVEMENTS

SEQUENCES = [
    ("basketball", ["ready", "reach", "bend", "raise", "hold", "throw", "result", "ready"]),
    ("football", ["ready", "wind-up", "strike", "result", "ready", "kick", "ready"]),
    ("hand", ["ready", *MOVEMENTS["hand"], "ready"]),
    ("trunk", ["ready", "bend", "ready"]),
]
SCENES = [scene for scene, _ in SEQUENCES]


def body(probe, view, step=5):
    probe.show(view)
    return probe.skin(avatar="coach" if view.scene == "trunk" else "avatar", step=step)


def moments(scene, side, count):
    return [at(v, t) for v in phases(scene, side) for t in np.linspace(0, v.duration, count)]


@pytest.mark.parametrize(("scene", "order"), SEQUENCES, ids=SCENES)
@pytest.mark.parametrize("duration", [1.5, 11])
def test_each_phase_starts_where_the_last_one_ended(probe, scene, order, duration):
    for first, second in pairwise(order):
        before = body(probe, View(scene, first, duration, duration, "left"))
        balls = probe.balls()
        after = body(probe, View(scene, second, 0, duration, "left"))
        assert abs(after - before).max() < 0.001, (first, second)
        for (centre, radius), ball in zip(balls, probe.balls(), strict=True):
            assert (*centre, radius) == pytest.approx((*ball[0], ball[1]), abs=0.001)


@pytest.mark.parametrize("scene", SCENES)
def test_every_movement_moves_and_never_jumps(probe, scene):
    for movement in set(MOVEMENTS[scene]) - {"hold"}:
        turns = []
        for now in np.arange(0, 3, 1 / 90):
            shown = probe.show(View(scene, movement, now, 3, "right")).scene
            turns.append(getattr(shown, "coach", shown.avatar).bones[:, :4].copy())
        turns = np.array(turns) / np.linalg.norm(turns, axis=2, keepdims=True)

        def degrees(a, b):
            return np.degrees(2 * np.arccos(np.minimum(abs((a * b).sum(axis=-1)), 1))).max()

        assert degrees(turns, turns[0]) > 15, movement
        assert degrees(turns[1:], turns[:-1]) < 10, movement


@pytest.mark.parametrize("scene", SCENES)
def test_left_is_the_mirror_image_of_right(probe, scene):
    for movement in MOVEMENTS[scene]:
        view = View(scene, movement, 1.0, 4, "right")
        right, balls = body(probe, view, step=1), probe.balls()
        left = body(probe, replace(view, side="left"))
        assert KDTree(right).query(left * (-1, 1, 1))[0].max() < 0.002
        for (centre, _), (mirrored, _) in zip(balls, probe.balls(), strict=True):
            assert centre == pytest.approx(mirrored * (-1, 1, 1), abs=1e-4)


@pytest.mark.parametrize(("scene", "movement"), [("football", "wind-up"), ("hand", "close")])
@pytest.mark.parametrize(("side", "sign"), [("left", -1), ("right", 1)])
def test_only_the_named_side_moves(probe, scene, movement, side, sign):
    still = body(probe, View(scene))
    moved = np.linalg.norm(body(probe, View(scene, movement, 2, 4, side)) - still, axis=1) > 0.001
    assert set(np.sign(still[moved, 0])) == {sign}


@pytest.mark.parametrize("scene", ["basketball", "football", "hand"])
def test_a_level_gaze_sees_the_whole_of_each_moving_hand_or_foot(probe, scene):
    for view in moments(scene, "right", 9):
        probe.show(view)
        x, y, z = (probe.shoes("r") if scene == "football" else probe.hands("r")).T
        assert np.degrees(np.arctan2(np.maximum(abs(x), abs(z)), y)).max() < 40, view


@pytest.mark.parametrize("scene", ["basketball", "football"])
def test_nothing_enters_the_ball_or_the_ground(probe, scene):
    around_contact = [View(scene, "result", now, 3, "right") for now in np.arange(0, 0.2, 1 / 90)]
    for view in moments(scene, "right", 17) + around_contact:
        probe.show(view)
        limb = probe.shoes("r") if scene == "football" else probe.hands("r")
        assert probe.ball_gap(limb) > -0.002, view
        lowest = min(limb[:, 2].min(), *(centre[2] - radius for centre, radius in probe.balls()))
        assert lowest > probe.floor - 0.002, view


def test_no_forearm_is_wrung_thin(probe):
    """Twist that gathers at one place narrows the limb there, like a sweet's wrapper."""

    def girths(points):
        centred = points - points.mean(axis=0)
        along, *others = (centred @ np.linalg.svd(centred, full_matrices=False)[2].T).T
        return np.prod(np.std(others, axis=1)), np.ptp(along)

    probe.show(View("hand"))
    rest = probe.rows(probe.scene.avatar.node.find("limbs"))
    at_rest = girths(rest[rest[:, -8] == BONES.index("wrist_r"), :3])
    for view in moments("basketball", "right", 3) + moments("hand", "right", 3):
        assert girths(probe.show(view).skin("wrist", side="r")) == pytest.approx(at_rest, rel=0.12)
