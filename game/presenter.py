"""What the patient is shown at each moment of the timeline."""

import math
from dataclasses import replace

from bci.engine import Reading
from foundation.channels import Side
from foundation.signals import Origin
from game.view import Meter, Tally, View
from protocols.schema import Protocol
from protocols.timeline import Step, Timeline
from protocols.words import in_language

_BADGES = {"live": "", "replayed": "Replay", "simulated": "Simulated"}
_TOP_MARK = 0.75  # how far up the bar three points begin
PRAISE = {1: "one_point", 2: "two_points", 3: "three_points"}


class Presenter:
    def __init__(
        self, protocol: Protocol, timeline: Timeline, affected: Side, origin: Origin
    ) -> None:
        self._feedback = protocol.feedback
        self._affected = affected
        self._badge = _BADGES[origin]
        self._phrases = {
            name: in_language(words, protocol.language) for name, words in protocol.phrases
        }
        captions = (step.caption for step in timeline.steps)
        self.texts = frozenset((*captions, *self._phrases.values(), self._badge))
        scored = timeline.trials_measuring("effort")
        self._ranks = {trial: rank for rank, trial in enumerate(scored, 1)}
        self._points = 0
        self._revealed: tuple[int, float] | None = None

    def new_take(self) -> None:
        self._revealed = None

    def reveal(self, score: int, elapsed: float) -> bool:
        """Show the current trial's score from now on. False if it is shown already, or hidden."""
        if self._revealed or not self._feedback.score:
            return False
        self._revealed = (score, elapsed)
        self._points += score
        return True

    def view(self, step: Step, elapsed: float, reading: Reading, *, paused: bool) -> View:
        view = View(
            scene=step.scene,
            movement=step.movement,
            elapsed=elapsed,
            duration=step.duration,
            side=step.body_side(self._affected),
            caption="" if paused else step.caption,
            countdown=max(1, math.ceil(step.duration - elapsed)) if step.countdown else None,
            beat=step.beat,
            notice=self._phrases["paused"] if paused else "",
            badge=self._badge,
        )
        rank = self._ranks.get(step.trial or 0)
        if rank is None:
            return view
        if self._feedback.score:
            view = replace(view, tally=Tally(self._points, rank, len(self._ranks)))
        if self._revealed and step.movement == "result":
            score, at = self._revealed
            return replace(view, score=score, scored_at=at, praise=self._phrases[PRAISE[score]])
        if self._feedback.meter and step.movement != "result" and not paused:
            return replace(view, meter=_meter(reading))
        return view


def _meter(reading: Reading) -> Meter | None:
    if reading.effort is None or reading.thresholds is None:
        return None
    scale = _TOP_MARK / reading.thresholds[1]
    level = min(1.0, max(0.0, reading.effort * scale))
    return Meter(level, tuple(threshold * scale for threshold in reading.thresholds))
