"""What the patient is shown at each moment of the timeline."""

import math
from dataclasses import replace
from itertools import groupby

from bci.scoring.rule import Level
from foundation.channels import Side
from foundation.events import Result
from foundation.signals import Origin
from game.avatar.easing import minimum_jerk
from game.presenting.driven_limb import DrivenLimb
from game.scenes.action import action_of
from game.view import Meter, Play, Tally, View
from protocols.schema import Protocol
from protocols.timeline import Step, Timeline
from protocols.trials import ACTIVE
from protocols.words import PRAISE, in_language

_BADGES = {"live": "", "replayed": "Replay", "simulated": "Simulated"}
_TOP_MARK = 0.75  # how far up the bar three points begin
_METER_EASING = 0.08  # seconds; readings come less often than frames
_GUIDE_FADE = 0.3  # seconds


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
        self._trials = {
            trial: tuple(steps)
            for trial, steps in groupby(timeline.possible, lambda step: step.trial)
            if trial
        }
        self._scored = timeline.trials_measuring("effort")
        self._ranks = self._scoreboard_ranks(timeline)
        self.points = 0
        self._revealed: tuple[int, float] | None = None
        self._step = timeline.steps[0]
        self._elapsed = 0.0
        self._meter: Meter | None = None
        self._limb = DrivenLimb(affected, celebrates=protocol.feedback.score)
        self._scoring = False
        self._guide_seams = (False, False)  # whether it would jump at the step's start, and end

    @property
    def play(self) -> Play | None:
        """The patient's own kick or throw, from when it is decided."""
        return self._limb.play

    def _scoreboard_ranks(self, timeline: Timeline) -> dict[int | None, int]:
        """Trials of watching look like scored ones, unless they must look like unscored effort."""
        ranks: dict[int | None, int] = {trial: n for n, trial in enumerate(self._scored, 1)}
        calibration = [step for step in timeline.possible if step.measure == "calibration"]
        practice = {step.block for step in calibration if step.patient in ACTIVE}
        latest = 0
        for trial, (first, *_) in self._trials.items():
            latest = ranks.get(trial, latest)
            if first.guided and first.block not in practice:
                ranks[trial] = latest
        return ranks

    def enter(self, step: Step, *, new_take: bool, attempt: int = 1) -> None:
        self._step, self._elapsed = step, 0.0
        steps = self._trials.get(step.trial or 0, (step,))
        place = steps.index(step)
        self._scoring = any(other.measure == "effort" for other in steps)
        self._limb.enter(steps, place, attempt)
        before, after = (
            steps[at].movement if 0 <= at < len(steps) else None for at in (place - 1, place + 1)
        )
        way = action_of(step.scene).way
        self._guide_seams = (
            place == 0 or bool(way and not way.continues(before, step.movement)),
            after is None or bool(way and not way.continues(step.movement, after)),
        )
        if new_take:
            self._revealed = None
            self._meter = self._meter and replace(self._meter, level=0.0)
            if step.guided and not self._meter:
                self._meter = Meter(0.0)

    def decide(self, result: Result) -> None:
        self._limb.decide(result)

    def follow(self, elapsed: float, level: Level | None) -> None:
        """Called at every turn of the director, drawn or not."""
        passed, self._elapsed = elapsed - self._elapsed, elapsed
        self._limb.follow(elapsed, level)
        if level and not level.held and self._scoring:
            scale = _TOP_MARK / level.thresholds[1]
            wanted = min(1.0, max(0.0, level.effort * scale))
            shown = self._meter.level if self._meter else wanted
            shown += (wanted - shown) * -math.expm1(-passed / _METER_EASING)
            self._meter = Meter(shown, (level.thresholds[0] * scale, _TOP_MARK))

    def reveal(self, score: int) -> bool:
        """Show the current trial's score from now on. False if it is not the moment, or hidden."""
        play = self.play
        early = play and play.elapsed < 0 and self._elapsed < self._step.duration / 2
        if self._revealed or early or not self._feedback.score:
            return False
        self._revealed = (score, self._elapsed)
        self.points += self.points_for(score)
        return True

    def points_for(self, score: int) -> int:
        """Where effort moves the limb, a miss earns none."""
        return 0 if self._step.guided and score == 1 else score

    def view(self, *, paused: bool) -> View:
        step, elapsed = self._step, self._elapsed
        rank = self._ranks.get(step.trial)
        counted = rank is not None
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
            if counted and self._feedback.meter and not (in_result or paused)
            else None,
            tally=Tally(self.points, rank or 0, len(self._scored))
            if counted and self._feedback.score
            else None,
            notice=self._phrases["paused"] if paused else "",
            badge=self._badge,
            limb=self._limb.limb,
            guide=self._guide_opacity() if step.guided else 0.0,
        )
        if self._revealed and in_result:
            score, at = self._revealed
            shown = self.points_for(score) or None
            view = replace(view, score=shown, scored_at=at, praise=self._phrases[PRAISE[score]])
        return view

    def _guide_opacity(self) -> float:
        """It fades where it would jump, and leaves the ball to a limb that goes for it."""
        clear_of = [_GUIDE_FADE - self._limb.finishing_for]
        seconds = (self._elapsed, self._step.duration - self._elapsed)
        clear_of += [gap for gap, seam in zip(seconds, self._guide_seams, strict=True) if seam]
        return minimum_jerk(min(clear_of), 0, _GUIDE_FADE)
