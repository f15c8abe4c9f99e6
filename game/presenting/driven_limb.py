"""The patient's own limb: it follows their effort, acts out the result, and never jumps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bci.scoring.rule import Level
from foundation.channels import Side
from foundation.events import Result
from game.avatar.easing import minimum_jerk
from game.presenting.driven_trial import DrivenTrial
from game.scenes.action import action_of
from game.view import MISS, Limb, Play
from protocols.scenes import STILL
from protocols.timeline import Step

_SHORTEST_PLAY = 2.2  # seconds that flight and return need, even if the result has fewer
_FINISHING, _RETURNING = 0.75, 1.1  # seconds for one whole movement


@dataclass(frozen=True)
class _Glide:
    to: float | None  # None is wherever effort has brought the limb by then
    seconds: float


def _glide(start: float, to: float, pace: float) -> _Glide:
    return _Glide(to, max(0.1, pace * math.sqrt(abs(to - start))))


class DrivenLimb:
    """Its clock runs on from trial to trial, so an ending may reach into the next one's start."""

    def __init__(self, affected: Side, *, celebrates: bool = True) -> None:
        """Where nothing `celebrates`, all goals look alike."""
        self._affected, self._celebrates = affected, celebrates
        self._now = self._step_began = 0.0
        self._step: Step | None = None
        self._trial: DrivenTrial | None = None
        self._shown = self._wanted = Limb()
        self._glides: list[_Glide] = []
        self._glide_from = (0.0, 0.0)  # when and where the first of them began
        self._play: Play | None = None
        self._released_at = 0.0
        self._finishing_from = math.inf

    @property
    def limb(self) -> Limb | None:
        """None where the clock moves the body."""
        step, shown = self._step, self._shown
        shown = Limb(shown.side, shown.movement, shown.along, self.play)
        unsettled = step and step.movement == STILL and (shown.along or shown.play)
        return shown if step and (step.guided or unsettled) else None

    @property
    def play(self) -> Play | None:
        """From the decision on, so also while the limb is still on its way to the ball."""
        play = self._play
        return play and Play(self._now - self._released_at, play.duration, play.outcome)

    @property
    def finishing_for(self) -> float:
        """Seconds since the limb went for the ball in this trial; negative if it has not."""
        return self._now - self._finishing_from

    def enter(self, steps: Sequence[Step], place: int, attempt: int = 1) -> None:
        last, step = self._step, steps[place]
        self._step_began = self._step_began + last.duration if last and place else self._now
        self._now, self._step = max(self._now, self._step_began), step
        if last and last.scene != step.scene:
            self._shown = self._wanted = Limb()
            self._glides, self._play = [], None
        if place == 0:
            self._hurry()
        # Until something new moves, the result of the trial before may still come.
        if step.driven or step.movement != STILL:
            if not self._trial or self._trial.key != (step.trial, attempt):
                self._trial = DrivenTrial(steps, attempt, self._step_began, place)
                self._wanted, self._finishing_from = replace(self._wanted, along=0.0), math.inf
                self._rejoin()
            self._trial.enter(step)
            self._take_up(step)
            self._play_the_ball()

    def follow(self, elapsed: float, level: Level | None) -> None:
        passed = max(0.0, self._step_began + elapsed - self._now)
        self._now += passed
        trial = self._trial
        if trial and not trial.decided and self._step and self._step.scene == trial.step.scene:
            trial.follow(elapsed, passed, level)
            side, movement = self._wanted.side, self._wanted.movement
            self._wanted = Limb(side, movement, trial.along(side))
        if self._play and self._now >= self._released_at + self._play.duration:
            self._play, self._shown = None, replace(self._shown, along=0.0)
            self._rejoin()
            self._play_the_ball()
        self._move()

    def decide(self, result: Result) -> None:
        trial, along = self._trial, self._shown.along
        if not trial or trial.decided or trial.key != (result.trial, result.attempt):
            return
        trial.decide(result.score, result.moved)
        self._wanted = replace(self._wanted, along=0.0)
        if trial.outcome and action_of(trial.step.scene).completes and along:
            self._start(_glide(along, 1, _FINISHING), _glide(1, 0, _RETURNING))
        self._play_the_ball()
        self._rejoin()

    def _take_up(self, step: Step) -> None:
        """The side, and outside the ball games the movement, that effort moves from now on."""
        side = step.body_side(self._affected)
        if not action_of(step.scene).way:
            self._wanted = Limb(side, step.movement)
            self._rejoin()
        elif side != self._wanted.side and (step.driven or not self._shown.along):
            self._wanted = Limb(side)
            self._rejoin()

    def _play_the_ball(self) -> None:
        """If the trial has earned that, and its ball is in view."""
        trial, step = self._trial, self._step
        if not (trial and trial.ball_phase and step and (way := action_of(step.scene).way)):
            return
        if trial.outcome is None or self._play or self._finishing_from <= self._now:
            return
        due, until = trial.ball_phase
        if not self._shown.along:
            self._shown = self._wanted
        finishing = _glide(self._shown.along, way.length, _FINISHING).seconds
        self._released_at = max(due, self._now + finishing + way.release_seconds)
        outcome = trial.outcome if self._celebrates or trial.outcome == MISS else None
        self._play = Play(0.0, max(until - self._released_at, _SHORTEST_PLAY), outcome)
        self._finishing_from = self._now
        self._start(_Glide(way.length, self._released_at - way.release_seconds - self._now))

    def _hurry(self) -> None:
        """A result that was cut short must not keep the limb from the next trial."""
        if play := self.play:
            soon = max(_SHORTEST_PLAY, play.elapsed + 0.6)
            self._play = replace(play, duration=min(play.duration, soon))

    def _rejoin(self) -> None:
        """Back to rest, calmly, and from there to wherever effort wants the limb by then."""
        if self._play or (self._glides and self._glides[-1].to == 0):
            return
        if along := self._shown.along:
            self._start(_glide(along, 0, _RETURNING))
        elif self._wanted.along:
            self._start(replace(_glide(0, self._wanted.along, _FINISHING), to=None))
        else:
            self._start()

    def _start(self, *glides: _Glide) -> None:
        self._glides, self._glide_from = list(glides), (self._now, self._shown.along)

    def _move(self) -> None:
        if not self._glides:
            if not self._play:
                self._shown = self._wanted
            return
        glide, (began, start) = self._glides[0], self._glide_from
        goal = self._wanted if glide.to is None else replace(self._shown, along=glide.to)
        share = minimum_jerk(self._now, began, began + glide.seconds)
        self._shown = replace(goal, along=start + (goal.along - start) * share)
        if share == 1:
            self._shown = goal
            self._start(*self._glides[1:])
            if glide.to == 0:
                self._rejoin()
