from itertools import combinations

import numpy as np
import pytest

from assets.body.skeleton import FINGERS
from game.scenes.action import sounds
from game.scenes.basketball import flights as basketball
from game.scenes.football import flights as football
from game.view import View

SCORES = [None, 1, 2, 3]
STEP = 1 / 180


def track(probe, scene, score, scored_at=0.3, duration=4.0):
    """The ball's centre through a result, in the scene's own coordinates."""
    places = []
    for now in np.arange(0, duration - 0.5, STEP):
        known = score if now >= scored_at else None
        probe.show(View(scene, "result", now, duration, "right", score=known, scored_at=scored_at))
        places.append(tuple(probe.scene.node.find("ball").get_pos()))
    return np.array(places)


@pytest.mark.parametrize("movement", ["bend", "raise", "hold", "throw"])
def test_every_fingertip_lies_on_the_held_ball(probe, movement):
    for now in (0, 1.3, 2.85, 3):
        probe.show(View("basketball", movement, now, 3))
        for finger in FINGERS:
            for side in "rl":
                assert abs(probe.ball_gap(probe.skin(f"{finger}_03", side=side))) < 0.002
        assert probe.hands("r")[:, 0].min() > 0, "the thumbs cross"


def test_the_raised_ball_leaves_the_rim_in_view(probe):
    [(centre, radius)] = probe.show(View("basketball", "hold")).balls()
    rim = probe.placed(probe.scene.node, basketball.RIM - (0, basketball.RIM_RADIUS, 0))
    assert np.linalg.norm(np.cross(centre, rim)) / np.linalg.norm(rim) > radius


def test_the_ball_clears_its_stand(probe):
    stand = probe.show(View("basketball")).points("stand")
    assert abs(probe.ball_gap(stand)) < 0.002
    for now in np.linspace(0, 1, 30):
        assert probe.show(View("basketball", "bend", now)).ball_gap(stand) > -0.002


def test_the_strike_ends_as_the_shoe_meets_the_ball(probe):
    assert probe.show(View("football", "strike", 2.8, 3)).ball_gap(probe.shoes()) > 0.1
    assert abs(probe.show(View("football", "strike", 3, 3)).ball_gap(probe.shoes())) < 0.003


@pytest.mark.parametrize("score", SCORES)
@pytest.mark.parametrize("scored_at", [0, 0.6])
def test_every_shot_drops_through_the_rim_and_pierces_nothing(probe, score, scored_at):
    x, y, z = (track(probe, "basketball", score, scored_at) - basketball.RIM).T
    off_centre = np.hypot(x, y)
    through = np.flatnonzero((z[:-1] > 0) & (z[1:] <= 0))
    assert len(through) == 1
    assert off_centre[through] < basketball.RIM_RADIUS
    to_wire = np.hypot(off_centre - basketball.RIM_RADIUS, z) - basketball.RIM_WIRE
    to_board = basketball.BOARD_Y - basketball.RIM[1] - y
    assert min(to_wire.min(), to_board.min()) > basketball.BALL_RADIUS - 0.004

    gaps = {"rim": to_wire, "board": to_board, "bounce": z + basketball.RIM[2]}
    for time, name in sounds("basketball", "result", 3.5, score):
        if name in gaps:
            assert gaps[name][round(time / STEP)] < basketball.BALL_RADIUS + 0.02, name


@pytest.mark.parametrize("score", SCORES)
def test_every_kick_is_a_goal_and_is_heard_at_the_net(probe, score):
    x, y, z = track(probe, "football", score).T
    inside = y > football.GOAL_LINE - football.BALL_RADIUS
    assert y[-1] > football.GOAL_LINE + football.BALL_RADIUS
    assert abs(x[inside]).max() < football.GOAL_WIDTH / 2 - 0.17
    assert z[inside].max() < football.GOAL_HEIGHT - 0.17
    [heard] = [time for time, name in sounds("football", "result", 4, score) if name == "net"]
    met = STEP * np.argmax(y + football.BALL_RADIUS >= football.NET_Y)
    assert heard == pytest.approx(met, abs=0.02)


@pytest.mark.parametrize("duration", [3.5, 8])
def test_a_whole_kick_is_heard_as_the_ball_leaves(probe, duration):
    time, name = sounds("football", "kick", duration, None)[0]
    home, before, after = (
        probe.show(View("football", "kick", now, duration)).balls()[0][0]
        for now in (0, time - 0.01, time + 0.01)
    )
    assert name == "kick"
    assert before == pytest.approx(home)
    assert after[1] > home[1] + 0.02


@pytest.mark.parametrize("scene", ["basketball", "football"])
def test_the_three_outcomes_differ_and_all_are_applauded(probe, scene):
    tracks = [track(probe, scene, score) for score in (1, 2, 3)]
    for first, second in combinations(tracks, 2):
        assert np.linalg.norm(first - second, axis=1).max() > 0.5
    for score in SCORES:
        heard = {name for _, name in sounds(scene, "result", 3, score)}
        assert ("applause" in heard) == (score is not None)


@pytest.mark.parametrize("scene", ["basketball", "football"])
@pytest.mark.parametrize("scored_at", [0.1, 0.6, 1.3])
def test_a_score_that_arrives_in_flight_does_not_jolt_the_ball(probe, scene, scored_at):
    for score in (1, 2, 3):
        places = track(probe, scene, score, scored_at, duration=2.2)
        speeds = np.linalg.norm(np.diff(places, axis=0), axis=1) / STEP
        arrival = round(scored_at / STEP)
        assert np.ptp(speeds[arrival - 3 : arrival + 3]) < 0.3
        assert speeds.max() < 10
