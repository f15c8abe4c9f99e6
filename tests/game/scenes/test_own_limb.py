"""The body and the ball, where effort moves them."""

from pathlib import Path

import numpy as np
import pytest

from benchmarks.acting import ACTS, acted
from game.scenes.action import sounds
from game.scenes.basketball import flights as basketball
from game.scenes.football import flights as football
from game.view import MISS, Limb, Play, View
from protocols.loading import load_protocol

RELEASED = Path(__file__).parents[2] / "released/format-1/data/protocols"


def changed(game, *changes):
    """Scored and unscored trials must be changed alike."""
    conditions = load_protocol(game).conditions
    alike = [name for name in conditions if conditions[name].show == game]
    return (game, *(f"conditions.{name}.{change}" for name in alike for change in changes))


def without(*phases):
    return [f"phases.{phase}=none" for phase in phases]


PROTOCOLS = {
    "football": ("football",),
    "basketball": ("basketball",),
    "released, with no strike or result": (str(RELEASED / "kicks.yaml"),),
    "no strike": changed("football", *without("strike")),
    "only the throw, and a short result": changed(
        "basketball", *without("reach", "bend", "raise"), "phases.result.lasts=0.5 s"
    ),
    "the whole kick": changed(
        "football", "phases.wind-up.movement=kick", *without("strike", "result")
    ),
    "hand": changed(
        "basketball",
        "show=hand",
        "phases.reach.movement=close",
        "phases.bend.movement=open",
        *without("raise", "throw"),
    ),
    "trunk": changed("basketball", "show=trunk", *without("reach", "raise", "throw")),
}
games = pytest.mark.parametrize("game", ["football", "basketball"])
on_one_body = pytest.mark.parametrize("probe", ["small"], indirect=True, scope="session")


def views_of(name, *acts):
    protocol, *changes = PROTOCOLS[name]
    return [
        frame.view for frame in acted(load_protocol(protocol, changes), [ACTS[a] for a in acts])
    ]


def degrees(first, second):
    """The most that any bone turns between two poses."""
    a, b = (
        q[..., :4] / np.linalg.norm(q[..., :4], axis=-1, keepdims=True) for q in (first, second)
    )
    return np.degrees(2 * np.arccos(np.minimum(abs((a * b).sum(axis=-1)), 1))).max(axis=-1)


def played(game, outcome, now):
    return View(game, "result", now, 4, "right", limb=Limb("right", play=Play(now, 4, outcome)))


@on_one_body
@pytest.mark.parametrize("name", PROTOCOLS)
def test_body_ball_and_guide_never_jump_and_come_back_to_rest(probe, name):
    views = views_of(name, "late", "half", "none")
    own, guide, balls = [], [], []
    for view in views:
        scene = probe.show(view).scene
        own.append(getattr(scene, "coach", scene.avatar).bones.copy())
        guide.append(scene.guide.bones.copy())
        ball = scene.node.find("ball")
        balls.append((*ball.get_pos(), not ball.is_hidden()) if ball else (0, 0, 0, 0))
    own, guide, balls = np.array(own), np.array(guide), np.array(balls)
    assert degrees(own[1:], own[:-1]).max() < 10
    assert degrees(own, own[0]).max() > 15
    assert degrees(own[-1], own[0]) < 0.1
    seen = np.array([view.guide > 0.01 for view in views])
    assert degrees(guide[1:], guide[:-1])[seen[1:] & seen[:-1]].max() < 10
    steps = np.linalg.norm(np.diff(balls[:, :3], axis=0), axis=1)
    assert (steps * balls[1:, 3] * balls[:-1, 3]).max() < 0.12
    plays_ball = name not in ("hand", "trunk", "released, with no strike or result")
    assert (balls[:, 1].max() > 4) == plays_ball


@games
def test_the_start_is_seen_within_a_tenth_of_a_second_of_its_reading(probe, game):
    frames = list(acted(load_protocol(game), [ACTS["late"]]))
    # One reading before the first that has moved, the engine saw the effort begin.
    began = next(frame.time for frame in frames if frame.recorded) - 0.08
    later = [frame.view for frame in frames if frame.time <= began + 0.1][-1]
    before, after = (probe.show(view).skin(step=5) for view in (frames[0].view, later))
    in_view = abs(before[:, [0, 2]]).max(axis=1) < np.tan(np.radians(40)) * before[:, 1]
    a, b = (p[in_view] / np.linalg.norm(p[in_view], axis=1, keepdims=True) for p in (before, after))
    assert np.degrees(np.linalg.norm(a - b, axis=1)).max() > 0.5


@games
def test_the_guide_leaves_the_real_ball_and_the_body_alone(probe, game):
    views = views_of(game, "none")
    rest = probe.show(views[0]).scene.avatar.bones.copy()
    [(home, _)] = probe.balls()
    furthest = 0
    for view in views[::9]:
        scene = probe.show(view).scene
        assert np.array_equal(scene.avatar.bones, rest)
        assert np.array_equal([centre for centre, _ in probe.balls()], [home])
        assert scene.node.find("confetti").is_hidden()
        if not (ghost := scene.node.find("guide ball")).is_hidden():
            furthest = max(furthest, ghost.get_y())
    assert 1.5 < furthest < 3.6, "it flies off, and is gone well before rim or goal"


@games
def test_a_miss_falls_short_and_no_one_claps(probe, game):
    reach = {"football": football.GOAL_LINE, "basketball": basketball.RIM[1]}[game]
    for now in np.arange(0, 3.5, 0.05):
        scene = probe.show(played(game, MISS, now)).scene
        assert scene.node.find("ball").get_y() < reach - 0.3
        assert scene.node.find("confetti").is_hidden()
    assert {name for _, name in sounds(game, "result", 4, MISS)} <= {"tap", "bounce"}


@games
@pytest.mark.parametrize("outcome", [MISS, 2, 3])
def test_the_limb_does_not_enter_the_ball_that_it_plays(probe, game, outcome):
    for now in np.arange(0, 0.25, 1 / 45):
        probe.show(played(game, outcome, now))
        assert probe.ball_gap(probe.shoes("r") if game == "football" else probe.hands("r")) > -0.002
