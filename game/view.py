"""All that one frame shows. The director fills it in; a scene draws it and decides nothing."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

from foundation.channels import BodySide

MISS = 0  # the outcome of a ball that was played, but not well enough to score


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
class Play:
    """The patient's own kick or throw."""

    elapsed: float  # seconds since the ball left; negative until then
    duration: float  # seconds from then until a fresh ball lies ready
    outcome: int | None  # MISS, the score of a goal, or None for a goal whose score is hidden


@dataclass(frozen=True)
class Limb:
    """The patient's own limb, where their effort moves it and the clock does not."""

    side: BodySide = "both"
    movement: str = "ready"  # outside the ball games, in which all movements make one way
    along: float = 0.0  # that way; or the share of the hand's shape, or of the lean to the left
    play: Play | None = None


@dataclass(frozen=True)
class View:
    scene: str  # a key of protocols.scenes.SCENE_KINDS
    movement: str = "ready"
    elapsed: float = 0.0  # seconds into the phase
    duration: float = 1.0  # seconds
    side: BodySide = "both"  # the limb that moves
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
    limb: Limb | None = None  # with one, `movement` and `elapsed` move only the guide
    guide: float = 0.0  # its opacity

    @cached_property
    def own_result(self) -> "View":
        """The view whose result the real ball follows. With a limb, that is the limb's play."""
        if self.limb is None:
            return self
        play, plain = self.limb.play, partial(replace, self, side=self.limb.side, limb=None)
        if play is None or play.elapsed < 0:
            return plain(movement="ready", score=None, scored_at=0.0)
        timed = partial(plain, movement="result", elapsed=play.elapsed, duration=play.duration)
        return timed(score=play.outcome, scored_at=0.0)

    @property
    def progress(self) -> float:
        return min(max(self.elapsed / self.duration, 0.0), 1.0)
