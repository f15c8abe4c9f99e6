"""What a scene does apart from its picture: its sounds, and how effort moves the patient's limb.

This needs no display.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache

from foundation.catalogue import instance_of, resolved
from game.avatar.easing import speeding_up
from game.view import Limb
from protocols.scenes import SCENE_KINDS


@dataclass(frozen=True)
class Way:
    """From rest to where the limb is loaded. Only the result lets it go on, and play the ball."""

    clips: Mapping[str, float]  # in order, each with its length
    ends: Mapping[str, float]  # how far along it each movement of a protocol ends
    release_seconds: float  # from its end to the ball's leaving
    # Movements that go all the way and play the ball: when it leaves, by their duration.
    whole: Mapping[str, Callable[[float], float]] = field(default_factory=dict)

    @property
    def length(self) -> float:
        return sum(self.clips.values())

    def at(self, along: float) -> tuple[str, float]:
        """The clip, and how far through it the limb is."""
        if along < 1:  # twice as fast at first, so that the start is seen at once
            along += along * (1 - along) ** 4
        for clip, length in self.clips.items():
            if along <= length:
                return clip, along / length
            along -= length
        return clip, 1.0

    def own_moment(self, limb: Limb, release: str) -> tuple[str, float]:
        """The same for the patient's limb, whose last clip before the ball leaves is `release`."""
        if limb.play and limb.play.elapsed > -self.release_seconds:
            return release, speeding_up(limb.play.elapsed, -self.release_seconds, 0)
        return self.at(limb.along)

    def ball_leaves(self, movement: str, duration: float) -> float | None:
        """Seconds into a movement, by the clock. None if it does not play the ball."""
        if movement in self.whole:
            return self.whole[movement](duration)
        return 0.0 if movement == "result" else None

    def continues(self, first: str | None, second: str | None) -> bool:
        """Whether one movement starts where the other ends. None is rest."""
        ends = self.ends
        left_at = 0 if first in ("result", *self.whole) else ends.get(first or "", 0)
        if second is None or second not in ends or second in self.whole:
            return left_at == 0
        names = list(ends)
        return left_at == max((ends[name] for name in names[: names.index(second)]), default=0)


def _evenly(done: float, duration: float, beat: float | None, side: str) -> float:
    return done / duration


def _silence(movement: str, duration: float, score: int | None) -> Iterable[tuple[float, str]]:
    return ()


@dataclass(frozen=True)
class Action:
    # From a movement, its duration and its score: (seconds into it, the name of an effect).
    sounds: Callable[[str, float, int | None], Iterable[tuple[float, str]]] = _silence
    way: Way | None = None  # of a ball game. Elsewhere each movement starts from rest, and:
    # `Limb.along`, from the seconds' worth of effort, and the phase's duration, beat and side.
    along: Callable[[float, float, float | None, str], float] = _evenly
    completes: bool = False  # after a success, the limb goes the rest of the movement


COMPLETING = Action(completes=True)


@cache
def action_of(scene: str) -> Action:
    with SCENE_KINDS.blaming(scene):
        return instance_of(Action)(resolved(SCENE_KINDS[scene].action or Action()))


def sounds(
    scene: str, movement: str, duration: float, score: int | None
) -> tuple[tuple[float, str], ...]:
    """(seconds into the phase, name), in order."""
    heard = action_of(scene).sounds(movement, duration, score)
    return tuple(sorted((time, name) for time, name in heard if time < duration))
