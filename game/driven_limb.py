"""A limb that moves only while the patient works, and never jumps."""

import math
from dataclasses import replace

from bci.scoring.rule import Level
from game.view import View
from protocols.timeline import Step

_PACE = 1.6  # times the phase's own, so that a patient who starts late can still finish
_STIRS_AT = 0.8  # of the noise level
_EASING = 0.15  # seconds to start or stop
_CATCH_UP = 0.4  # the share of the next phase that may go to finishing a movement


def _drive(level: Level | None) -> float:
    """The limb answers any effort that clears the noise, however hard points have become."""
    if level is None or level.held:
        return 0.0
    share = level.effort / (level.noise or level.thresholds[0])
    return min(1.0, max(0.0, (share - _STIRS_AT) / (1 - _STIRS_AT)))


class DrivenLimb:
    def __init__(self) -> None:
        self._step: Step | None = None
        self._elapsed = self._progress = self._speed = 0.0
        self._unfinished: tuple[Step, float] | None = None

    def enter(self, step: Step, *, same_trial: bool) -> None:
        last, self._unfinished = self._step, None
        if same_trial and last and last.driven and last.scene == step.scene and self._progress < 1:
            self._unfinished = (last, self._progress)
        self._step = step
        self._elapsed = self._progress = self._speed = 0.0

    def follow(self, elapsed: float, level: Level | None) -> None:
        passed, self._elapsed = elapsed - self._elapsed, elapsed
        if self._step and self._step.driven:
            self._speed += (_drive(level) - self._speed) * -math.expm1(-passed / _EASING)
            self._progress = min(
                1.0, self._progress + _PACE * self._speed * passed / self._step.duration
            )

    def posed(self, view: View) -> View:
        step = self._step
        if not step or not (step.driven or self._unfinished):
            return view
        progress = self._progress if step.driven else view.progress
        if self._unfinished:
            last, reached = self._unfinished
            share = _CATCH_UP * (1 - reached)
            if progress < share:
                elapsed = (reached + (1 - reached) * progress / share) * last.duration
                return replace(
                    view, movement=last.movement, elapsed=elapsed, duration=last.duration
                )
            progress = (progress - share) / (1 - share)
        return replace(view, elapsed=progress * view.duration)
