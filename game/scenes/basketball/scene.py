"""Show the moment of the shot that a view asks for."""

from math import exp, sin

import numpy as np
import panda3d.core as p3d

from assets.body.figure import make_figure
from assets.meshes.mesh import join
from assets.textures import patterns
from foundation.appearance import Appearance
from foundation.channels import BodySide
from game.avatar.avatar import Avatar
from game.avatar.clip import sample
from game.avatar.easing import clamp, load_and_release, minimum_jerk, slowing_down
from game.avatar.guide import Guide, GuideBall, arms
from game.scenes.basketball import hall
from game.scenes.basketball.flights import BALL_RADIUS, BOARD_Y, FLIGHTS, NET_DEPTH, RIM, SHOT
from game.scenes.basketball.shot import Shot
from game.scenes.parts.ball import Balls, Net
from game.scenes.parts.confetti import Confetti
from game.scenes.parts.flight import (
    FIRST_CONTACT,
    SWAP_SECONDS,
    ball_place,
    guide_ball_opacity,
    outcome,
)
from game.scenes.parts.lit_scene import LitScene
from game.scenes.parts.scene import TextPlace
from game.scenes.parts.scoreboard import Scoreboards
from game.view import Limb, View

_FLICK_SECONDS = 0.48
_WORDS_HOP = 0.48  # of the raise, where they go from above the ball to below it
# The ball passes through the whole middle of the view, so words stand wherever it is not.
_UNDER_HOOP, _OVER_BOARD, _BETWEEN_ARMS = TextPlace(0.5), TextPlace(24), TextPlace(-26, width=1.05)


class Basketball(LitScene):
    def __init__(self, appearance: Appearance) -> None:
        super().__init__(appearance)
        figure = make_figure(appearance)
        self._shot = shot = Shot(figure)
        self.light(hall.LIGHTING, shot.eye, focus=(0, 0.15, 1.0))
        self.avatar = Avatar(figure, self.node, self.casters)
        self.guide = Guide(arms(figure), self.avatar)
        self._guide_ball = GuideBall(self.node, BALL_RADIUS)
        fixtures = hall.fixtures()
        self.add_distant("hall", join([fixtures, hall.building()]))
        self.add("stand", hall.ball_stand(shot.home), casts=True)
        boards = patterns.planks("#c08a4c", "#ecc68c", count=32)
        self.add_ground(hall.floor(), boards, hall.markings(), fixtures, size=24)
        self._balls = Balls(self, BALL_RADIUS, patterns.basketball(), 0.3, shot.home)
        self._net = Net(self, hall.net_cords(), 0.009, lambda p: (RIM[2] - p[:, 2]) / NET_DEPTH)
        self._confetti = Confetti(self, (0, BOARD_Y + 0.4, RIM[2] + 0.3), reach=2.3)
        self._scoreboards = Scoreboards(self, (3.9, hall.FRONT - 0.2, 3.35), width=2.9)

    def show(self, view: View) -> TextPlace:
        own, shot = view.own_result, self._shot
        self._scoreboards.show(view.tally)
        scores_at = outcome(FLIGHTS, own).scores_at
        self._confetti.show(own, scores_at)
        self._net.rest()
        by_clock = _moment(view)
        on_its_way = view.limb and own.movement != "result" and SHOT.own_moment(view.limb, "push")
        clip, share = on_its_way or _moment(own)
        self.avatar.pose(sample(shot.clips[clip], share))
        if own.movement == "result":
            place = ball_place(FLIGHTS, view, shot.release)
            self._show_flight(own, place, scores_at)
        else:
            place, spin = self._held(clip, share)
            self._balls.show(place, spin)
        self._show_guide(view, *by_clock, place)
        if view.limb:
            return _clear_of_own_arms(view, view.limb)
        if view.movement == "result":
            return _once_the_ball_is_down(view.elapsed)
        if clip == "raise":
            words = _OVER_BOARD if share < _WORDS_HOP else _BETWEEN_ARMS
            return words._replace(opacity=minimum_jerk(abs(share - _WORDS_HOP), 0, 0.07))
        return _UNDER_HOOP if clip in ("reach", "bend") else _BETWEEN_ARMS

    def limb_place(self, side: BodySide) -> p3d.Point3:
        return self.avatar.place_of("hand", side)

    def _held(self, clip: str, share: float) -> tuple[np.ndarray, float]:
        """The ball's place and spin before it is thrown."""
        if clip == "reach":
            return self._shot.home, 0
        carried = sample(self._shot.carried[clip], share)
        return carried[:3], carried[3]

    def _show_guide(self, view: View, clip: str, share: float, real_ball: np.ndarray) -> None:
        self.guide.show(sample(self._shot.clips[clip], share), view.guide)
        if view.movement == "result":
            place = FLIGHTS[None].place(self._shot.release, view.elapsed)
            self._guide_ball.show(place, real_ball, view.guide * guide_ball_opacity(view.elapsed))
        else:
            self._guide_ball.show(self._held(clip, share)[0], real_ball, view.guide)

    def _show_flight(self, view: View, place: np.ndarray, scores_at: float) -> None:
        now, left = view.elapsed, view.duration - view.elapsed
        self._balls.show(place, self._shot.release_spin + 700 * (1 - exp(-now / 1.6)), left)
        if (since := now - scores_at) > 0:
            swing = exp(-2.5 * since) * minimum_jerk(left, 0, SWAP_SECONDS)
            self._net.push(
                RIM, 9, (0, 0.12 * swing * sin(9 * since), -0.16 * swing * sin(7 * since))
            )


def _moment(view: View) -> tuple[str, float]:
    """The clip, and how far along it the arms are."""
    now = view.elapsed
    if view.movement == "ready":
        return "reach", 0.0
    if view.movement == "hold":
        return "load", 0.0
    if view.movement == "result":
        if now < _FLICK_SECONDS:
            return "flick", slowing_down(now, 0, _FLICK_SECONDS)
        return "return", minimum_jerk(now, _FLICK_SECONDS, min(view.duration, 2.2))
    if view.movement != "throw":
        return view.movement, minimum_jerk(view.progress)
    pushing, share = load_and_release(now, view.duration, SHOT.release_seconds)
    return "push" if pushing else "load", share


def _once_the_ball_is_down(flown: float) -> TextPlace:
    return _OVER_BOARD._replace(opacity=minimum_jerk(flown - FIRST_CONTACT, -0.1, 0.15))


def _clear_of_own_arms(view: View, limb: Limb) -> TextPlace:
    """The arms may stop anywhere, so the words rise ahead of the ball and never quite fade."""
    raised = limb.along - SHOT.ends["bend"]
    if view.movement == "result":
        lowered = _once_the_ball_is_down(view.elapsed).opacity * minimum_jerk(raised, 0.5, 0.1)
        words = _OVER_BOARD._replace(opacity=lowered)
        return _once_the_ball_is_down(limb.play.elapsed) if limb.play else words
    if limb.play and limb.play.elapsed > 0:
        return _UNDER_HOOP
    opacity = 0.4 + 0.6 * minimum_jerk(abs(raised - _WORDS_HOP), 0, 0.07)
    if raised >= _WORDS_HOP:
        return _BETWEEN_ARMS._replace(opacity=opacity)
    rise = (_OVER_BOARD.elevation - _UNDER_HOOP.elevation) * clamp(raised / 0.4)
    return TextPlace(_UNDER_HOOP.elevation + rise, opacity)
