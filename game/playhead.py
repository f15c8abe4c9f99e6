"""Where a session stands on its timeline, and what comes next."""

from collections import deque
from dataclasses import dataclass
from itertools import groupby

from protocols.timeline import Step, Timeline


@dataclass(frozen=True)
class Take:
    """One attempt at a trial, or a single step outside any trial."""

    steps: tuple[Step, ...]
    attempt: int = 1

    def windows(self, start: float) -> list[tuple[float, float]]:
        """What is measured, if the take begins at `start`."""
        shift = start - self.steps[0].onset
        return [
            (step.onset + shift + step.window[0], step.onset + shift + step.window[1])
            for step in self.steps
            if step.window
        ]

    def decided_at(self, start: float) -> float:
        """From then on, nothing that happens changes the trial's result."""
        windows = self.windows(start)
        return windows[-1][1] if windows else start + sum(step.duration for step in self.steps)


class Playhead:
    """Each step is due when the last one's time is up, so late frames never add up to drift."""

    def __init__(self, timeline: Timeline, start: float) -> None:
        groups = groupby(timeline.steps, key=lambda step: step.trial or -step.onset - 1)
        self._coming = deque(Take(tuple(steps)) for _, steps in groups)
        self.take = self._coming.popleft()
        self.place = 0  # of the step within the take
        self.due = self.take_start = start

    @property
    def step(self) -> Step:
        return self.take.steps[self.place]

    @property
    def end(self) -> float:
        return self.due + self.step.duration

    def upcoming(self) -> Step | None:
        if self.place + 1 < len(self.take.steps):
            return self.take.steps[self.place + 1]
        return self._coming[0].steps[0] if self._coming else None

    def advance(self) -> None:
        if self.place + 1 < len(self.take.steps):
            self.place, self.due = self.place + 1, self.end
        else:
            self._begin(self._coming.popleft(), self.end)

    def start_over(self, start: float) -> None:
        self._begin(Take(self.take.steps, self.take.attempt + 1), start)

    def delay(self, seconds: float) -> None:
        self.due += seconds

    def _begin(self, take: Take, start: float) -> None:
        self.take, self.place = take, 0
        self.due = self.take_start = start
