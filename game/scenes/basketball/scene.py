"""Show the moment of the shot that a view asks for."""

from math import exp, sin

from assets.body.figure import make_figure
from assets.meshes.mesh import join
from assets.textures import balls, materials
from foundation.appearance import Appearance
from game.avatar.avatar import Avatar
from game.avatar.clip import sample
from game.avatar.easing import load_and_release, minimum_jerk, slowing_down
from game.scenes.basketball import hall
from game.scenes.basketball.flights import BALL_RADIUS, BOARD_Y, FLIGHTS, NET_DEPTH, RIM
from game.scenes.basketball.shot import Shot
from game.scenes.parts.ball import Balls
from game.scenes.parts.confetti import Confetti
from game.scenes.parts.flight import FIRST_CONTACT, SWAP_SECONDS, outcome, steer
from game.scenes.parts.lit_scene import LitScene
from game.scenes.parts.net import Net
from game.scenes.parts.scene import TextPlace
from game.scenes.parts.scoreboard import Scoreboards
from game.view import View

_PUSH_SECONDS, _FLICK_SECONDS = 0.3, 0.48
# The ball passes through the whole middle of the view, so words stand wherever it is not.
_UNDER_HOOP, _OVER_BOARD, _BETWEEN_ARMS = TextPlace(0.5), TextPlace(24), TextPlace(-26, width=1.05)


class Basketball(LitScene):
    def __init__(self, appearance: Appearance) -> None:
        super().__init__(appearance)
        figure = make_figure(appearance)
        self._shot = shot = Shot(figure)
        self.light(hall.LIGHTING, shot.eye, focus=(0, 0.15, 1.0))
        self.avatar = Avatar(figure, self.node, self.casters)
        fixtures = hall.fixtures()
        self.add_distant("hall", join([fixtures, hall.building()]))
        self.add("stand", hall.ball_stand(shot.home), casts=True)
        boards = materials.planks("#c08a4c", "#ecc68c", count=32)
        self.add_ground(hall.floor(), boards, hall.markings(), fixtures, size=24)
        self._balls = Balls(self, BALL_RADIUS, balls.basketball(), 0.3, shot.home)
        self._net = Net(self, hall.net_cords(), 0.009, lambda p: (RIM[2] - p[:, 2]) / NET_DEPTH)
        self._confetti = Confetti(self, (0, BOARD_Y + 0.4, RIM[2] + 0.3), reach=2.3)
        self._scoreboards = Scoreboards(self, (3.9, hall.FRONT - 0.2, 3.35), width=2.9)

    def show(self, view: View) -> TextPlace:
        self._scoreboards.show(view.tally)
        scores_at = outcome(FLIGHTS, view).scores_at
        self._confetti.show(view, scores_at)
        self._net.rest()
        if view.movement == "result":
            return self._show_result(view, scores_at)

        clip, share = _moment(view)
        self.avatar.pose(sample(self._shot.clips[clip], share))
        if clip == "reach":
            self._balls.show(self._shot.home, 0)
        else:
            carried = sample(self._shot.carried[clip], share)
            self._balls.show(carried[:3], carried[3])
        if clip == "raise":
            place = _OVER_BOARD if share < 0.48 else _BETWEEN_ARMS
            return place._replace(opacity=minimum_jerk(abs(share - 0.48), 0, 0.07))
        return _UNDER_HOOP if clip in ("reach", "bend") else _BETWEEN_ARMS

    def _show_result(self, view: View, scores_at: float) -> TextPlace:
        now, left = view.elapsed, view.duration - view.elapsed
        if now < _FLICK_SECONDS:
            clip, share = "flick", slowing_down(now, 0, _FLICK_SECONDS)
        else:
            clip, share = "return", minimum_jerk(now, _FLICK_SECONDS, min(view.duration, 2.2))
        self.avatar.pose(sample(self._shot.clips[clip], share))
        spin = self._shot.release_spin + 700 * (1 - exp(-now / 1.6))
        self._balls.show(steer(FLIGHTS, view, self._shot.release, now), spin, left)
        if (since := now - scores_at) > 0:
            swing = exp(-2.5 * since) * minimum_jerk(left, 0, SWAP_SECONDS)
            self._net.push(
                RIM, 9, (0, 0.12 * swing * sin(9 * since), -0.16 * swing * sin(7 * since))
            )
        # The words wait until the ball has come down past their place.
        return _OVER_BOARD._replace(opacity=minimum_jerk(now - FIRST_CONTACT, -0.1, 0.15))


def _moment(view: View) -> tuple[str, float]:
    """The clip, and how far along it the arms are."""
    if view.movement == "ready":
        return "reach", 0.0
    if view.movement == "hold":
        return "load", 0.0
    if view.movement != "throw":
        return view.movement, minimum_jerk(view.progress)
    pushing, share = load_and_release(view.elapsed, view.duration, _PUSH_SECONDS)
    return "push" if pushing else "load", share
