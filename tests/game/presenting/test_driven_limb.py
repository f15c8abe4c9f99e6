"""What the presenter makes of effort and results. Nothing here is drawn."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.acting import ACTS, FRAME, Act, acted
from game.view import MISS, Limb
from protocols.loading import load_protocol

GAMES = {name: load_protocol(name) for name in ("football", "basketball")}
games = pytest.mark.parametrize("game", GAMES)
# Where the limb is when so much of the driven time has been worked for.
KNOTS = {"football": ([0, 1], [0, 1]), "basketball": ([0, 0.75, 1], [0, 3, 3.25])}
DRIVEN = ("wind-up", "reach", "bend", "raise", "throw")


def views_of(game, *acts, **options):
    return [frame.view for frame in acted(GAMES[game], acts, **options)]


def working(bursts, score):
    return Act(lambda share: bursts[min(max(int(share * 8), 0), 7)], score)


@games
@settings(max_examples=8)
@given(bursts=st.lists(st.booleans(), min_size=8, max_size=8))
def test_the_limb_shows_what_is_recorded_and_never_goes_back(game, bursts):
    frames = [f for f in acted(GAMES[game], [working(bursts, 1)]) if f.view.movement in DRIVEN]
    shown = np.interp([f.view.limb.along for f in frames], *KNOTS[game][::-1])
    assert abs(shown - [f.recorded for f in frames]).max() < 0.04
    assert np.diff(shown).min() >= 0


@games
@pytest.mark.parametrize(("every", "unevenness"), [(0.08, 0.2), (0.5, 1.01)])
def test_steady_effort_gives_a_steady_movement_between_readings(game, every, unevenness):
    views = views_of(game, ACTS["full"], reading_every=every)
    along = np.array([view.limb.along for view in views if view.movement in ("wind-up", "reach")])
    strides = np.diff(along[(along > 0.3) & (along < 0.9)])
    assert abs(strides / strides.mean() - 1).max() < unevenness


@games
@pytest.mark.parametrize("act", [ACTS["none"], ACTS["watching"]], ids=["none", "watching"])
def test_without_effort_only_the_guide_moves_and_nothing_is_earned(game, act):
    views = views_of(game, act)
    assert {(view.limb.along, view.limb.play, view.score) for view in views} == {(0, None, None)}
    assert {view.tally.points for view in views} == {0}
    assert {view.guide for view in views if view.movement in DRIVEN} == {1}


@games
def test_watching_looks_like_a_scored_trial_without_effort(game):
    def looks(act):
        views = views_of(game, ACTS["full"], ACTS[act])
        last = [
            view for view in views[len(views_of(game, ACTS["full"])) :] if view.movement in DRIVEN
        ]
        return [(v.movement, v.elapsed, v.limb, v.guide, v.meter, v.tally.points) for v in last]

    assert looks("watching") == looks("none")


@games
@pytest.mark.parametrize(
    ("act", "outcome", "points"),
    [
        (ACTS["full"], 3, 3),
        (ACTS["late"], 2, 2),
        (ACTS["weak"], MISS, 0),
        (ACTS["half"], "left alone", 0),
        (ACTS["full"]._replace(score=None), "left alone", 0),
    ],
    ids=["full", "late", "weak", "half", "void"],
)
def test_the_result_decides_what_becomes_of_the_ball(game, act, outcome, points):
    *views, last = views_of(game, act)
    assert ({v.limb.play.outcome for v in views if v.limb.play} or {"left alone"}) == {outcome}
    assert (last.tally.points, last.score or 0) == (points, points)
    assert last.limb.play is None or last.limb.play.elapsed == pytest.approx(
        last.limb.play.duration
    )
    assert last.limb.play or last.limb.along == 0


def test_a_hidden_score_gives_a_plain_goal():
    frames = acted(load_protocol("football", ["feedback.score=no"]), [ACTS["full"]])
    assert {f.view.limb.play.outcome for f in frames if f.view.limb.play} == {None}


def test_a_kick_that_is_ready_in_time_meets_the_ball_as_the_result_begins():
    first = next(view for view in views_of("football", ACTS["full"]) if view.movement == "result")
    assert first.limb.play.elapsed == pytest.approx(0, abs=FRAME)


def test_the_last_trials_reading_does_not_move_the_next_ones_limb():
    bare = [f"conditions.kick.phases.{phase}=none" for phase in ("prepare", "strike", "result")]
    frames = list(acted(load_protocol("football", bare), [ACTS["full"], ACTS["none"]]))
    second = [frame.view.limb for frame in frames[len(frames) // 2 :]]
    assert max(np.diff([limb.along for limb in second])) <= 0
    assert second[len(second) // 2] == Limb("left")
