"""All that one frame shows. The director fills it in; a scene draws it and decides nothing."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Meter:
    """Live effort, where 0 is an empty bar and 1 a full one."""

    level: float
    marks: tuple[float, ...] = ()  # the levels from which 2 and 3 points are earned


@dataclass(frozen=True)
class Tally:
    """The scoreboard."""

    points: int
    trial: int  # counted from 1, among the scored trials
    trials: int


@dataclass(frozen=True)
class View:
    scene: str  # a key of protocols.scenes.MOVEMENTS
    movement: str = "ready"
    elapsed: float = 0.0  # seconds into the phase
    duration: float = 1.0  # seconds
    side: Literal["left", "right", "both"] = "both"  # the limb that moves
    caption: str = ""  # words under the action, or the whole page of a text or break screen
    countdown: int | None = None  # a large digit, over any scene
    beat: float | None = None  # seconds from one beat of the metronome to the next
    meter: Meter | None = None
    tally: Tally | None = None  # None hides the scoreboard's figures
    # The score arrives a moment into the result, once the last samples are in. It stays None
    # when the trial is void or not scored.
    score: int | None = None
    scored_at: float = 0.0  # the value of `elapsed` when it arrived
    praise: str = ""  # the words that go with the score
    notice: str = ""  # when paused: calm words over the dimmed scene
    badge: str = ""  # a small standing label, such as "Simulated"

    @property
    def progress(self) -> float:
        return min(max(self.elapsed / self.duration, 0.0), 1.0)
