"""Trials with a scripted effort, frame by frame, as the presenter shows them."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from bci.scoring.movement import Movement
from bci.scoring.rule import Level
from foundation.channels import Side
from game.directing.playhead import Take
from game.presenting.presenter import Presenter
from game.view import View
from protocols.schema import Protocol
from protocols.timeline import compile_timeline
from tests.support import events

FRAME = 1 / 90  # seconds


class Act(NamedTuple):
    works: Callable[[float], bool]  # at each share of the driven time
    score: int | None  # None is a void trial
    watches: bool = False


ACTS = {
    "full": Act(lambda _: True, 3),
    "late": Act(lambda share: share > 0.55, 2),
    "half": Act(lambda share: share < 0.31, 1),
    "weak": Act(lambda share: share > 0.3, 1),
    "none": Act(lambda _: False, 1),
    "watching": Act(lambda _: False, None, watches=True),
}


class Frame(NamedTuple):
    time: float  # from the start of its trial
    view: View
    recorded: float  # the engine's `moved` at its latest reading


def acted(
    protocol: Protocol,
    acts: Sequence[Act],
    affected: Side = "left",
    *,
    reading_every: float = 0.08,
    result_after: float = 0.1,
) -> Iterator[Frame]:
    """One trial for each act, from the protocol's last block of scored trials."""
    timeline = compile_timeline(protocol, 0)
    presenter = Presenter(protocol, timeline, affected, "live")
    block = [step.block for step in timeline.possible if step.driven][-1]
    steps = [step for step in timeline.possible if step.block == block and step.trial]
    results: list[tuple[float, dict[str, float | None]]] = []
    start, level = 0.0, None
    for attempt, act in enumerate(acts, 1):
        measure = "calibration" if act.watches else "effort"
        trial = next(step.trial for step in steps if step.measure == measure)
        take = Take(tuple(step for step in steps if step.trial == trial), attempt)
        phases = take.driven(start) or [(math.inf, math.inf)]
        (first, _), (_, last) = phases[0], phases[-1]
        movement, due, read_at = Movement(phases), start, start
        result = {"trial": trial, "attempt": attempt, "score": act.score, "moved": 0.0}
        results.append((decided := take.decided_at(start) + result_after, result))
        for step in take.steps:
            presenter.enter(step, new_take=due == start, attempt=attempt)
            for count in range(round(step.duration / FRAME) + 1):
                elapsed = min(count * FRAME, step.duration)
                now = due + elapsed
                if now >= read_at + reading_every and not act.watches:
                    read_at += reading_every
                    works = read_at > first - 0.1 and act.works((read_at - first) / (last - first))
                    movement.follow([(read_at, float(works))])
                    result["moved"] = movement.moved
                    effort = works * (0.2 + 0.3 * ((act.score or 1) - 1))
                    level = Level(effort, (0.3, 0.6), moved=movement.moved, speed=movement.speed)
                while results and results[0][0] <= now:
                    presenter.decide(events.result(**results.pop(0)[1]))
                level = level if now < decided else None
                presenter.follow(elapsed, level)
                if act.score and now >= decided and step.movement == "result":
                    presenter.reveal(act.score)
                yield Frame(now - start, presenter.view(paused=False), result["moved"] or 0.0)
            due += step.duration
        start = due
