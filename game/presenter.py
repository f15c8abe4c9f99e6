"""What the patient is shown at each moment of the timeline."""

import math
from dataclasses import replace

from bci.scoring.rule import Level
from foundation.channels import Side
from foundation.signals import Origin
from game.driven_limb import DrivenLimb
from game.view import Meter, Tally, View
from protocols.schema import Protocol
from protocols.timeline import Step, Timeline
from protocols.words import PRAISE, in_language

_BADGES = {"live": "", "replayed": "Replay", "simulated": "Simulated"}
_TOP_MARK = 0.75  # how far up the bar three points begin
_METER_EASING = 0.08  # seconds; readings come less often than frames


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
        captions = (step.caption for step in timeline.every_step)
        self.texts = frozenset((*captions, *self._phrases.values(), self._badge))
        scored = timeline.trials_measuring("effort")
        self._ranks = {trial: rank for rank, trial in enumerate(scored, 1)}
        self.points = 0
        self._revealed: tuple[int, float] | None = None
        self._step = timeline.steps[0]
        self._elapsed = 0.0
        self._meter: Meter | None = None
        self._limb = DrivenLimb()

    def enter(self, step: Step, *, new_take: bool) -> None:
        self._step, self._elapsed = step, 0.0
        self._limb.enter(step, same_trial=not new_take)
        if new_take:
            self._revealed = None

    def follow(self, elapsed: float, level: Level | None) -> None:
        """Called at every turn of the director, drawn or not."""
        passed, self._elapsed = elapsed - self._elapsed, elapsed
        self._limb.follow(elapsed, level)
        if level and not level.held:
            scale = _TOP_MARK / level.thresholds[1]
            wanted = min(1.0, max(0.0, level.effort * scale))
            shown = self._meter.level if self._meter else wanted
            shown += (wanted - shown) * -math.expm1(-passed / _METER_EASING)
            self._meter = Meter(shown, (level.thresholds[0] * scale, _TOP_MARK))

    def reveal(self, score: int) -> bool:
        """Show the current trial's score from now on. False if it is shown already, or hidden."""
        if self._revealed or not self._feedback.score:
            return False
        self._revealed = (score, self._elapsed)
        self.points += score
        return True

    def view(self, *, paused: bool) -> View:
        step, elapsed = self._step, self._elapsed
        rank = self._ranks.get(step.trial or 0)
        in_result = step.movement == "result"
        view = View(
            scene=step.scene,
            movement=step.movement,
            elapsed=elapsed,
            duration=step.duration,
            side=step.body_side(self._affected),
            caption="" if paused else step.caption,
            countdown=max(1, math.ceil(step.duration - elapsed)) if step.countdown else None,
            beat=step.beat,
            meter=self._meter
            if rank and self._feedback.meter and not (in_result or paused)
            else None,
            tally=Tally(self.points, rank, len(self._ranks))
            if rank and self._feedback.score
            else None,
            notice=self._phrases["paused"] if paused else "",
            badge=self._badge,
        )
        if self._revealed and in_result:
            score, at = self._revealed
            view = replace(view, score=score, scored_at=at, praise=self._phrases[PRAISE[score]])
        return self._limb.posed(view)
