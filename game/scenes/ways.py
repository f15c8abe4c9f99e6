"""The way of the patient's own limb in each ball game. This needs no display."""

from collections.abc import Mapping
from dataclasses import dataclass

from game.scenes.football.flights import contact_time


@dataclass(frozen=True)
class Way:
    """From rest to where the limb is loaded. Only the result lets it go on, and play the ball."""

    clips: Mapping[str, float]  # in order, each with its length
    ends: Mapping[str, float]  # how far along it each movement of a protocol ends
    release_seconds: float  # from its end to the ball's leaving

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


SHOT = Way(
    {"reach": 1, "bend": 1, "raise": 1, "load": 0.25},
    {"reach": 1, "bend": 2, "raise": 3, "hold": 3, "throw": 3.25, "result": 3.25},
    release_seconds=0.3,
)
KICK = Way(
    {"wind-up": 1, "load": 0.25},
    {"wind-up": 1, "strike": 1.25, "result": 1.25, "kick": 1.25},
    release_seconds=0.28,
)
WAYS = {"basketball": SHOT, "football": KICK}


def ball_leaves(movement: str, duration: float) -> float | None:
    """Seconds into a movement, by the clock. None if it does not play the ball."""
    return {"result": 0.0, "kick": contact_time(duration)}.get(movement)


def continues(scene: str, first: str | None, second: str | None) -> bool:
    """Whether one movement starts where the other ends. None is rest."""
    if scene not in WAYS:
        return True
    ends = WAYS[scene].ends
    left_at = 0 if first in ("result", "kick") else ends.get(first or "", 0)
    if second is None or second not in ends or second == "kick":
        return left_at == 0
    names = list(ends)
    return left_at == max((ends[name] for name in names[: names.index(second)]), default=0)
