"""Where the director stands, for whoever watches from another thread."""

from typing import NamedTuple

from game.playhead import Take
from protocols.timeline import Step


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
