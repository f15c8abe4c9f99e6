"""Where a session stands on its timeline, and what comes next."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from typing import NamedTuple

from foundation.events import Event, Feedback, Result, Skip, TrialCue, of_kind
from protocols.timeline import Step, Timeline

_LEAD_IN = 3.0  # seconds of a cross, before a resumed session goes on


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


@dataclass(frozen=True)
class Take:
    """One attempt at a trial, or a single step outside any trial."""

    steps: tuple[Step, ...]
    attempt: int = 1
    abandoned: bool = False  # what is left of it will not be played

    @property
    def trial(self) -> int | None:
        return self.steps[0].trial

    @property
    def measured(self) -> Step:
        return next((step for step in self.steps if step.measure), self.steps[0])

    def again(self) -> "Take":
        return Take(self.steps, self.attempt + 1)

    def windows(self, start: float) -> list[tuple[float, float]]:
        """What is measured, if the take begins at `start`."""
        return [
            (onset + step.window[0], onset + step.window[1])
            for onset, step in self._placed(start)
            if step.window
        ]

    def driven(self, start: float) -> list[tuple[float, float]]:
        """The phases in which effort moves the limb."""
        return [(onset, onset + s.duration) for onset, s in self._placed(start) if s.driven]

    def _placed(self, start: float) -> Iterator[tuple[float, Step]]:
        onsets = accumulate((step.duration for step in self.steps), initial=start)
        return zip(onsets, self.steps, strict=False)

    def decided_at(self, start: float) -> float:
        """From then on, nothing that happens changes the trial's result."""
        windows = self.windows(start)
        return windows[-1][1] if windows else start + sum(step.duration for step in self.steps)


class Playhead:
    """Each step is due when the last one's time is up, so late frames never add up to drift."""

    def __init__(self, timeline: Timeline, start: float) -> None:
        groups = groupby(enumerate(timeline.possible), key=lambda at: at[1].trial or -at[0])
        self._coming = deque(Take(tuple(step for _, step in steps)) for _, steps in groups)
        self.take = self._coming.popleft()
        self.place = 0  # of the step within the take
        self.due = self.take_start = start

    def turn_to(self, bookmark: Bookmark) -> None:
        """Before anything is played: to the first trial that the bookmark has not passed."""
        takes = [self.take, *self._coming]
        begun = [place for place, take in enumerate(takes) if take.trial in bookmark.attempts]
        last = takes[begun[-1]] if begun else self.take
        self._coming = deque(takes[begun[-1] + 1 :] if begun else takes)
        if last.trial in bookmark.attempts and last.trial not in bookmark.done:
            self._coming.appendleft(Take(last.steps, bookmark.attempts[last.trial] + 1))
        self.take = Take(
            (Step(0.0, _LEAD_IN, last.steps[0].block, None, None, "resuming", "cross"),)
        )

    @property
    def step(self) -> Step:
        return self.take.steps[self.place]

    @property
    def end(self) -> float:
        return self.due + self.step.duration

    @property
    def next_take(self) -> Take | None:
        """The take that follows this very step, if the step is its take's last."""
        return self._coming[0] if self._in_last_step and self._coming else None

    @property
    def coming(self) -> tuple[Take, ...]:
        return tuple(self._coming)

    @property
    def _in_last_step(self) -> bool:
        return self.take.abandoned or self.place + 1 == len(self.take.steps)

    def undecided_at(self, moment: float) -> bool:
        take = self.take
        return not take.abandoned and moment < take.decided_at(self.take_start) - 1e-6

    def upcoming(self) -> Step | None:
        if not self._in_last_step:
            return self.take.steps[self.place + 1]
        return self._coming[0].steps[0] if self._coming else None

    def any_coming(self, measure: str) -> bool:
        return any(take.measured.measure == measure for take in self._coming)

    def insert(self, take: Take) -> None:
        """Next in line, unless that trial is waiting already."""
        if take.trial is None or all(other.trial != take.trial for other in self._coming):
            self._coming.appendleft(take)

    def remove(self, trial: int) -> bool:
        """Take a trial out of the line. False if it was not waiting."""
        waiting = len(self._coming)
        self._coming = deque(take for take in self._coming if take.trial != trial)
        return len(self._coming) < waiting

    def abandon(self, moment: float) -> None:
        """End the take at this moment."""
        self.take = replace(self.take, abandoned=True)
        self.delay(min(0.0, moment - self.end))

    def skip_while(self, unwanted: Callable[[Step], bool]) -> None:
        while self._coming and unwanted(self._coming[0].steps[0]):
            self._coming.popleft()

    def advance(self, due: float) -> None:
        if not self._in_last_step:
            self.place, self.due = self.place + 1, due
        else:
            self._begin(self._coming.popleft(), due)

    def start_over(self, start: float) -> None:
        """In place of any repeat of this trial that is waiting."""
        if self.take.trial:
            self.remove(self.take.trial)
        self._begin(self.take.again(), start)

    def delay(self, seconds: float) -> None:
        self.due += seconds

    def _begin(self, take: Take, start: float) -> None:
        self.take, self.place = take, 0
        self.due = self.take_start = start


class Progress(NamedTuple):
    take: Take
    place: int  # of the step within the take
    phase_left: float  # seconds
    coming: tuple[Take, ...]
    elapsed: float  # seconds since the timeline's zero, pauses included
    paused_for: str  # what happened and, after a semicolon, what to do; empty while it runs

    @property
    def step(self) -> Step:
        return self.take.steps[self.place]

    def time_left(self, facts: frozenset[str]) -> float:
        """If nothing is repeated, and the facts that blocks depend on stay as they are."""
        later = (step for take in self.coming for step in take.steps if runs(step, facts))
        steps = (*self.take.steps[self.place + 1 :], *later)
        return self.phase_left + sum(step.duration for step in steps)


def runs(step: Step, facts: frozenset[str]) -> bool:
    return step.skip_if not in facts and (not step.only_if or step.only_if in facts)
