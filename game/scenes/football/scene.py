"""Show the moment of the kick that a view asks for."""

from dataclasses import replace
from math import degrees, exp, sin

import numpy as np
import panda3d.core as p3d

from assets.body.figure import make_figure
from assets.meshes.mesh import join
from assets.meshes.vectors import MIRROR
from assets.textures import patterns
from foundation.appearance import Appearance
from foundation.channels import BodySide
from game.avatar.avatar import Avatar
from game.avatar.clip import sample
from game.avatar.easing import load_and_release, minimum_jerk, slowing_down
from game.avatar.guide import Guide, GuideBall, legs
from game.scenes.football import pitch
from game.scenes.football.flights import BALL_RADIUS, FLIGHTS, KICK, NET_Y, contact_time
from game.scenes.football.kick import Kick
from game.scenes.parts.ball import Balls, Net
from game.scenes.parts.confetti import Confetti
from game.scenes.parts.flight import SWAP_SECONDS, ball_place, guide_ball_opacity, outcome
from game.scenes.parts.lit_scene import LitScene, add_sky
from game.scenes.parts.scene import TextPlace
from game.scenes.parts.scoreboard import Scoreboards
from game.view import MISS, View

_FOLLOW_SECONDS = 0.45
_OVER_GOAL = TextPlace(21)


class Football(LitScene):
    def __init__(self, appearance: Appearance) -> None:
        super().__init__(appearance)
        figure = make_figure(appearance)
        self._kick = kick = Kick(figure)
        self.light(pitch.LIGHTING, kick.eye, focus=(0, 0.25, 0.3), span=2.3)
        self.avatar = Avatar(figure, self.node, self.casters)
        self.guide = Guide(legs(figure), self.avatar)
        self._guide_ball = GuideBall(self.node, BALL_RADIUS)
        fixtures = pitch.fixtures()
        self.add_distant("park", join([fixtures, pitch.surroundings()]))
        self.add("seat", pitch.seat(kick.armrest_height), casts=True)
        self.add("blades", pitch.blades())
        self.add_ground(pitch.lawn(), patterns.grass(), pitch.markings(), fixtures, size=26)
        add_sky(self.node, patterns.day())
        self._balls = Balls(self, BALL_RADIUS, patterns.football(), 0.55, kick.home)
        self._net = Net(self, pitch.net_cords(), 0.014, pitch.net_slack)
        self._confetti = Confetti(self, (0, NET_Y + 0.9, 2.2), reach=4.2)
        self._scoreboards = Scoreboards(self, pitch.SCOREBOARD, width=3.0)

    def show(self, view: View) -> TextPlace:
        if view.movement == "kick":
            view = _part_of_kick(view)
        own = view.own_result
        self._scoreboards.show(view.tally)
        scores_at = outcome(FLIGHTS, own).scores_at
        self._confetti.show(own, scores_at)
        self._net.rest()
        by_clock = self._pose(view, *_moment(view))
        on_its_way = view.limb and own.movement != "result" and KICK.own_moment(view.limb, "swing")
        self.avatar.pose(self._pose(own, *(on_its_way or _moment(own))))
        self.guide.show(by_clock, view.guide)
        place = self._kick.home
        if own.movement == "result":
            place = _on_side(own, ball_place(FLIGHTS, view, place))
            self._show_flight(own, place, scores_at)
        else:
            self._balls.show(place, 0)
        flown = view.elapsed if view.movement == "result" else 0.0
        opacity = flown and view.guide * guide_ball_opacity(flown)
        guided = _on_side(view, FLIGHTS[None].place(self._kick.home, flown)) if opacity else place
        self._guide_ball.show(guided, place, opacity)
        return _OVER_GOAL

    def limb_place(self, side: BodySide) -> p3d.Point3:
        return self.avatar.place_of("foot", "left" if side == "left" else "right")

    def _pose(self, view: View, clip: str, share: float) -> np.ndarray:
        return sample(self._kick.clips["left" if view.side == "left" else "right", clip], share)

    def _show_flight(self, view: View, place: np.ndarray, scores_at: float) -> None:
        now, left = view.elapsed, view.duration - view.elapsed
        rolled = degrees((place[1] - self._kick.home[1]) / BALL_RADIUS)
        spin = rolled if view.score == MISS else 900 * (1 - exp(-now / 1.2))
        self._balls.show(place, -spin, left)
        if (since := now - scores_at) > 0:
            stretch = max(place[1] + BALL_RADIUS - NET_Y, 0)
            quiver = 0.09 * exp(-2.5 * since) * sin(14 * since)
            fade = minimum_jerk(left, 0, SWAP_SECONDS)
            self._net.push((place[0], NET_Y, place[2]), 0.9, (0, (stretch + quiver) * fade, 0))


def _on_side(view: View, place: np.ndarray) -> np.ndarray:
    return place * MIRROR if view.side == "left" else place


def _part_of_kick(view: View) -> View:
    """The wind-up, strike or result that a whole kick has come to."""
    contact = contact_time(view.duration)
    strike = max(contact - 0.45, contact / 2)
    if view.elapsed < strike:
        return replace(view, movement="wind-up", duration=strike)
    if view.elapsed < contact:
        movement, start, end = "strike", strike, contact
    else:
        movement, start, end = "result", contact, view.duration
    return replace(
        view, movement=movement, elapsed=view.elapsed - start, duration=end - start, score=None
    )


def _moment(view: View) -> tuple[str, float]:
    """The clip, and how far along it the leg is."""
    if view.movement == "strike":
        swinging, share = load_and_release(view.elapsed, view.duration, KICK.release_seconds)
        return "swing" if swinging else "load", share
    if view.movement == "result":
        if view.elapsed < _FOLLOW_SECONDS:
            return "follow", slowing_down(view.elapsed, 0, _FOLLOW_SECONDS)
        return "return", minimum_jerk(view.elapsed, _FOLLOW_SECONDS, min(view.duration, 1.8))
    return "wind-up", minimum_jerk(view.progress) if view.movement == "wind-up" else 0.0
