"""How far an interrupted session had come."""

from collections.abc import Sequence
from dataclasses import dataclass

from foundation.events import Event, Feedback, Result, Skip, TrialCue, of_kind


@dataclass(frozen=True)
class Bookmark:
    attempts: dict[int, int]  # at each trial that was begun
    done: frozenset[int | None]  # trials that counted, or were skipped
    points: int  # as the patient saw them
    outcomes: int  # how many of the engine's have been acted on

    @classmethod
    def after(cls, events: Sequence[Event], outcomes: int) -> "Bookmark":
        counted = (result.trial for result in of_kind(events, Result) if result.valid)
        return cls(
            {cue.trial: cue.attempt for cue in of_kind(events, TrialCue)},
            frozenset([*counted, *(skip.trial for skip in of_kind(events, Skip))]),
            sum(feedback.shown for feedback in of_kind(events, Feedback)),
            outcomes,
        )
