"""Where the effort of one trial has brought the patient's own limb."""

import math
from collections.abc import Sequence

from bci.scoring.movement import PACE
from bci.scoring.rule import Level
from game.scenes.action import action_of
from game.view import MISS
from protocols.scenes import STILL
from protocols.timeline import Step

_SMOOTHING = 0.04  # seconds
_FORESIGHT = 0.1  # seconds for which a reading's speed is trusted; they come every 0.08
_CATCH_UP = 1.5  # times the full pace, where samples come in bursts
_SLACK = 0.2  # seconds by which the samples' clock may be ahead of the frames'
_NEARLY_WHOLE = 0.75  # of the movement; a miss that came so far still plays the ball, softly


def _ball_phase(steps: Sequence[Step], onset: float) -> tuple[float, float] | None:
    """When the clock would have the ball leave, and when that phase ends."""
    for step in steps:
        way = action_of(step.scene).way
        if way and (leaves := way.ball_leaves(step.movement, step.duration)) is not None:
            return onset + leaves, onset + step.duration
        onset += step.duration
    return None


class DrivenTrial:
    """The engine's `moved`, made smooth between its readings and laid along the movement."""

    def __init__(self, steps: Sequence[Step], attempt: int, now: float, place: int) -> None:
        """The step at `place` begins `now`."""
        self._steps = steps
        self.step = steps[place]  # the latest that moves
        self.ball_phase = _ball_phase(steps[place:], now)
        self.decided = False
        self.outcome: int | None = None  # a goal's score, or MISS; None leaves the ball alone
        self.key = (steps[0].trial, attempt)
        self.moved = 0.0
        self._driven = [step for step in steps if step.driven]
        self._length = sum(step.duration for step in self._driven)
        self._cued_before = self._moved_before = 0.0  # as the step began: seconds, and share
        self._reading = (0.0, 0.0)
        self._age = 0.0

    def enter(self, step: Step) -> None:
        before = self._steps[: self._steps.index(step)]
        self._cued_before = sum(step.duration for step in before if step.driven)
        self.step, self._moved_before = step, self.moved

    def follow(self, elapsed: float, passed: float, level: Level | None) -> None:
        step = self.step
        if not (step.driven or self._cued_before):
            return
        self._age += passed
        cued = (self._cued_before + step.driven * step.duration) / self._length
        possible = (self._cued_before + step.driven * PACE * (elapsed + _SLACK)) / self._length
        # A reading beyond what is possible yet is still that of the trial before.
        if level and level.moved <= possible + 1e-9 and (level.moved, level.speed) != self._reading:
            self._reading, self._age = (level.moved, level.speed), 0.0
        moved, speed = self._reading
        ahead = min(moved + speed * min(self._age, _FORESIGHT), cued) - self.moved
        stride = max(0.0, ahead) * -math.expm1(-passed / _SMOOTHING)
        self.moved += min(stride, _CATCH_UP * PACE * passed / self._length)

    def decide(self, score: int | None, moved: float | None) -> None:
        self.decided = True
        if score and self._driven and (score > 1 or (moved or 0) >= _NEARLY_WHOLE):
            self.outcome = score if score > 1 else MISS

    def along(self, side: str) -> float:
        """As `Limb.along`, in the scene of the present step."""
        step, action = self.step, action_of(self.step.scene)
        if way := action.way:
            done, reached = self.moved * self._length, 0.0
            for driven in self._driven:
                end = max(reached, way.ends.get(driven.movement, 0) * (driven.scene == step.scene))
                if done < driven.duration:
                    return reached + (end - reached) * done / driven.duration
                done, reached = done - driven.duration, end
            return reached
        if not step.driven or step.movement == STILL:
            return 0.0
        # Every other movement starts from rest, so only the effort within its own phase counts.
        done = min((self.moved - self._moved_before) * self._length, step.duration)
        return action.along(done, step.duration, step.beat, side)
