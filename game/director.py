"""The director owns time: it walks the timeline, and tells everything else where it stands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bci.acquisition import Acquisition
from foundation.channels import Side
from foundation.clock import Clock
from foundation.errors import SessionEndedError
from foundation.signals import Event
from game.audio.soundtrack import Soundtrack
from game.controls import Command, Controls
from game.cues import phase_cue, trial_cue
from game.displays.display import Display
from game.frames import FrameSaver
from game.playhead import Playhead
from game.presenter import Presenter
from protocols.timeline import Timeline

_VIRTUAL_STEP = 0.1  # seconds
_SOUND_LEAD = 0.4  # a cue goes to the sound card this long before it is due
_SETTLE = 2.0  # a fault must stay away this long before the session goes on
_LAST_SAMPLES = 2.0  # how long the end waits for the samples that decide the last trial
_UNATTENDED_FAULT = 60.0  # with no one to stop the session, it gives up after this long
_EPSILON = 1e-9
THERAPIST = "paused by the therapist"
NO_SIGNAL = "no signal from the amplifier"


@dataclass
class Director:
    timeline: Timeline
    affected: Side
    clock: Clock
    acquisition: Acquisition
    presenter: Presenter
    display: Display
    soundtrack: Soundtrack
    controls: Controls
    may_repeat: bool = True  # a replay's timeline runs exactly as printed
    frames: FrameSaver | None = None
    watch: Callable[[Event], None] = lambda _: None  # hears cues and results as they happen

    def run(self, zero: float) -> str:
        """Play from `zero` on the clock. Returns 'completed' or 'stopped'."""
        self._zero = zero
        self._playhead = Playhead(self.timeline, zero)
        self._held = self._must_wait = False
        self._fault_since = self._fault_seen = -float("inf")
        self._paused_at: float | None = None
        self._results_seen = 0
        self._score: int | None = None
        self._unshown: list[tuple[str, dict[str, Any]]] = []
        self._post("start", zero)
        self._enter()
        while True:
            self.acquisition.keep_up()
            now = self.clock.now()
            commands = self.controls.take()
            if Command.STOP in commands:
                return "stopped"
            for command in commands:
                self._obey(command, now)
            self._pause_or_resume(now)
            if self._paused_at is None and not self._advance(now):
                self._await_last_results()
                return "completed"
            self._take_results()
            self._show(now)
            self._wait(now)

    def _obey(self, command: Command, now: float) -> None:
        if command is Command.RECENTRE:
            self.display.recentre()
            self._post("recentre", now)
        elif command is Command.PAUSE_OR_RESUME:
            self._held = not self._held
        else:
            self._held = command is Command.PAUSE

    def _pause_or_resume(self, now: float) -> None:
        fault = self.display.fault or (NO_SIGNAL if self.acquisition.silent else "")
        if fault:
            if now - self._fault_seen > _SETTLE:
                self._fault_since = now
            self._fault_seen = now
            if now - self._fault_since > _UNATTENDED_FAULT and not self.controls.attended:
                raise SessionEndedError(f"It gave up after {_UNATTENDED_FAULT:.0f} s: {fault}.")
        if self._paused_at is None:
            if fault or self._held:
                self._pause(now, fault or THERAPIST)
        elif not self._held and now - self._fault_seen > _SETTLE:
            self._resume(self._paused_at, now)

    def _pause(self, now: float, reason: str) -> None:
        self._paused_at = now
        self._post("pause", now, reason=reason)
        self.soundtrack.hush()

    def _resume(self, paused_at: float, now: float) -> None:
        playhead = self._playhead
        self._paused_at = None
        self._post("resume", now)
        undecided = paused_at < playhead.take.decided_at(playhead.take_start) - 1e-6
        if self.may_repeat and undecided and playhead.step.scene != "break":
            playhead.start_over(now)
            self._enter()
        else:
            playhead.delay(now - paused_at)

    def _advance(self, now: float) -> bool:
        """False once the timeline is over."""
        playhead = self._playhead
        while now >= playhead.end - _EPSILON:
            if playhead.upcoming() is None:
                return False
            if self._must_wait:
                self._must_wait, self._held = False, True
                self._pause(playhead.end, "the break is over; resume when ready")
                return True
            playhead.advance()
            self._enter()
        upcoming = playhead.upcoming()
        if upcoming and not self._must_wait and now >= playhead.end - _SOUND_LEAD:
            self.soundtrack.cue(upcoming, playhead.end)
        return True

    def _enter(self) -> None:
        playhead = self._playhead
        if playhead.place == 0:
            self._score = None
            self.presenter.new_take()
            if playhead.step.trial:
                self._post("trial", playhead.due, **trial_cue(playhead, self._zero, self.affected))
        self.soundtrack.cue(playhead.step, playhead.due)
        self._unshown.append(("phase", phase_cue(playhead, self.affected)))
        self._halfway = False
        watched = self.controls.attended and not self.clock.virtual
        self._must_wait = playhead.step.waits and self.may_repeat and watched

    def _take_results(self) -> None:
        results, take = self.acquisition.reading.results, self._playhead.take
        for result in results[self._results_seen :]:
            self.watch(Event(self.clock.now(), "result", result))
            if (result["trial"], result["attempt"]) == (take.steps[0].trial, take.attempt):
                self._score = result["score"]
            if result["reason"] == "no valid assessment":
                raise SessionEndedError(
                    "No trial of rest, or of one side's fist, was valid, so nothing can be "
                    "scored. Check the EMG electrodes and start again."
                )
        self._results_seen = len(results)

    def _show(self, now: float) -> None:
        playhead, step, paused = self._playhead, self._playhead.step, self._paused_at is not None
        moment = now if self._paused_at is None else self._paused_at
        elapsed = max(0.0, moment - playhead.due)
        score = self._score if step.movement == "result" and not paused else None
        if score and self.presenter.reveal(score, elapsed):
            self.soundtrack.celebrate(step, playhead.due, score)
            shown = {"trial": step.trial, "attempt": playhead.take.attempt, "score": score}
            self._unshown.append(("feedback", shown))
        halfway = not self._halfway and elapsed >= step.duration / 2 - _EPSILON
        self._halfway |= halfway
        shown_at = None
        # No one watches a fast run, so it draws only the frames that may be saved.
        if halfway or not self.clock.virtual:
            view = self.presenter.view(step, elapsed, self.acquisition.reading, paused=paused)
            shown_at = self.display.draw(view, keep=halfway and self.frames is not None)
            if halfway and self.frames:
                self.frames.save(self.display.picture(), step)
        for kind, data in self._unshown:
            self._post(kind, shown_at or self.clock.now(), **data)
        self._unshown.clear()

    def _wait(self, now: float) -> None:
        playhead = self._playhead
        moments = [now + (_VIRTUAL_STEP if self.clock.virtual else self.display.frame_interval)]
        if self._paused_at is None:
            moments.append(playhead.end)
            if not self._halfway:
                moments.append(playhead.due + playhead.step.duration / 2)
        self.clock.wait_until(min(moments))

    def _await_last_results(self) -> None:
        deadline = self.clock.now() + _LAST_SAMPLES
        while self.acquisition.reading.undecided and self.clock.now() < deadline:
            self.clock.wait_until(self.clock.now() + 0.02)
            self.acquisition.keep_up()
        self._take_results()

    def _post(self, kind: str, time: float, **data: Any) -> None:
        event = Event(time, kind, data)
        self.acquisition.post(event)
        self.watch(event)
