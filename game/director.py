"""The director owns time: it walks the timeline, and tells everything else where it stands."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bci.acquisition import Acquisition
from bci.engine import Reading
from bci.stalls import FROZEN
from foundation.channels import Side
from foundation.clock import Clock
from foundation.errors import SessionEndedError
from foundation.signals import Event
from game.bookmark import Bookmark
from game.controls import Command, Controls, Note
from game.cues import phase_cue, skip_cue, trial_cue
from game.detours import Detours, is_indispensable
from game.displays.display import Display
from game.frames import FrameSaver
from game.pauses import Pauses
from game.playhead import Playhead
from game.presenter import Presenter
from game.progress import Progress
from game.stimuli import Stimuli
from protocols.timeline import Timeline

_VIRTUAL_STEP = 0.1  # seconds
_LEAD = 0.4  # sound and vibration are scheduled this long before they are due
_LAST_SAMPLES = 2.0  # how long the end waits for the samples that decide the last trial
_EPSILON = 1e-9
_STALLED = f"{FROZEN}; close other programs, and keep the computer from sleeping"


@dataclass
class Director:
    timeline: Timeline
    affected: Side
    clock: Clock
    acquisition: Acquisition
    presenter: Presenter
    display: Display
    stimuli: Stimuli
    controls: Controls
    detours: Detours
    frames: FrameSaver | None = None
    watchers: Sequence[Callable[[Event], None]] = ()  # they hear cues and outcomes as they happen
    other_fault: Callable[[], str] = str  # of a device that the director does not drive
    progress: Progress | None = None  # for other threads to read

    def run(self, zero: float, bookmark: Bookmark | None = None) -> str:
        """Play from `zero` on the clock, or on from a bookmark. Gives 'completed' or 'stopped'."""
        self._zero = zero
        self._playhead = Playhead(self.timeline, self.clock.now() if bookmark else zero)
        self._pauses = Pauses()
        self._watched = self.controls.attended and not self.clock.virtual
        self._paused_at: float | None = None
        self._paused_for = ""
        self._overdue = self._must_wait = self._halfway = False
        self._outcomes_seen = 0
        self._last_shown = self.clock.now()
        self._score: int | None = None
        self._play_cued = False
        self._counted = False  # whether this take has its valid result
        self._unshown: list[tuple[str, dict[str, Any]]] = []
        self.acquisition.stalls.on_stall = self.stimuli.hush
        if bookmark:
            self._playhead.turn_to(bookmark)
            self._outcomes_seen, self.presenter.points = bookmark.outcomes, bookmark.points
        self._post("resume" if bookmark else "start", self._playhead.due)
        self._enter()
        while True:
            stalled_at = self.acquisition.stalls.frame(self.clock.now())
            self.acquisition.keep_up()
            now, reading = self.clock.now(), self.acquisition.reading
            self._take_outcomes(reading.outcomes)
            if stalled_at is not None:
                self._pause_or_resume(now, stalled_at)
            for command in self.controls.take():
                if command is Command.STOP:
                    return "stopped"
                self._obey(command, now)
            self._pause_or_resume(now)
            if self._paused_at is None and not self._advance(now, reading):
                self._await_last_results()
                return "completed"
            self._show(now, reading)
            self._publish(now)
            self._wait(now)

    def finish(self, end: Event) -> None:
        """However the run ended: the vibrator off first, then the recording closed."""
        try:
            self.stimuli.close()
            self._announce(end)
        finally:
            self.acquisition.finish(end)

    def _obey(self, command: Command | Note, now: float) -> None:
        match command:
            case Note(text):
                self._post("note", now, text=text)
            case Command.RECENTRE:
                self.display.recentre()
                self._post("recentre", now)
            case Command.EASIER | Command.HARDER:
                self._post("difficulty", now, change=command.value)
            case Command.END_BREAK | Command.SKIP | Command.REPEAT if not self.detours.allowed:
                self._advise(now, f"A replay runs as printed, so it cannot {command.value}.")
            case Command.END_BREAK:
                self._end_break(now)
            case Command.SKIP:
                self._skip(now)
            case Command.REPEAT:
                self._repeat(now)
            case Command.RESUME if not self._pauses.held:
                if names := self.acquisition.signal.waive():
                    self._post("waived", now, electrodes=names)
            case _:
                self._pauses.obey(command)

    def _end_break(self, now: float) -> None:
        playhead = self._playhead
        if playhead.step.scene == "break" and self._paused_at is None:
            self._must_wait = False
            playhead.delay(min(0.0, now + _LEAD - playhead.end))
            self._post("break-ended", now)

    def _skip(self, now: float) -> None:
        if is_indispensable(self._playhead, self.acquisition.reading):
            self._advise(now, "Without this trial nothing can be scored, so it is not skipped.")
        elif not self._playhead.take.abandoned:
            self._post("skip", now, **skip_cue(self._playhead))
            self._abandon(now)

    def _repeat(self, now: float) -> None:
        """A trial under way starts over. One that is decided counts, and is played once more."""
        playhead, latest = self._playhead, self.detours.latest_trial
        if latest is None:
            self._advise(now, "There has been no trial to repeat yet.")
            return
        self._post("repeat", now, trial=latest.trial)
        playhead.insert(latest.again())
        if playhead.take.trial and playhead.undecided_at(self._moment(now)):
            self._abandon(now)

    def _abandon(self, now: float) -> None:
        self.stimuli.hush()
        self._must_wait = False
        self._playhead.abandon(self._moment(now))

    def _moment(self, now: float) -> float:
        """The timeline's own time, which stands still in a pause."""
        return now if self._paused_at is None else self._paused_at

    def _pause_or_resume(self, now: float, stalled_at: float | None = None) -> None:
        fault = self.display.fault or self.stimuli.fault() or self.acquisition.fault
        fault = fault if stalled_at is None else _STALLED
        reason = self._pauses.reason(
            fault or self.other_fault(), now, attended=self.controls.attended
        )
        changed, self._paused_for = reason != self._paused_for, reason
        what, _, remedy = reason.partition("; ")
        if reason and self._paused_at is None:
            self.stimuli.hush()
            self._paused_at = now if stalled_at is None else stalled_at
            self._post("pause", self._paused_at, reason=what, remedy=remedy)
        elif reason and changed:
            self._post("still-paused", now, reason=what, remedy=remedy)
        elif not reason and self._paused_at is not None:
            paused_at, self._paused_at = self._paused_at, None
            playhead = self._playhead
            self._post("resume", now)
            undecided = playhead.undecided_at(paused_at) and not self._counted
            if self.detours.allowed and undecided and playhead.step.scene != "break":
                playhead.start_over(now)
                self._enter()
            else:
                playhead.delay(now - paused_at)

    def _advance(self, now: float, reading: Reading) -> bool:
        """False once the timeline is over."""
        playhead = self._playhead
        while now >= playhead.end - _LEAD:
            due = now >= playhead.end - _EPSILON
            if self._must_wait or not self.detours.way_is_clear(playhead, reading):
                if self._must_wait and due:
                    self._must_wait = False
                    self._pauses.hold("the break is over; resume when ready")
                self._overdue = due
                break
            upcoming = playhead.upcoming()
            if not due:
                if upcoming:
                    self.stimuli.cue(upcoming, playhead.end)
                break
            if upcoming is None:
                return False
            playhead.advance(now if self._overdue else playhead.end)
            self._enter()
        return True

    def _enter(self) -> None:
        playhead, step = self._playhead, self._playhead.step
        if playhead.place == 0:
            self._score, self._counted = None, False
            self.detours.note(playhead.take)
            if step.trial:
                cue = trial_cue(playhead, self._zero, self.affected)
                cue["repeats_left"] = self.detours.repeats_left(step.trial)
                self._post("trial", playhead.due, may_repeat=self.detours.allowed, **cue)
        self.presenter.enter(step, new_take=playhead.place == 0, attempt=playhead.take.attempt)
        self.stimuli.cue(step, playhead.due)
        self._unshown.append(("phase", phase_cue(playhead, self.affected)))
        self._halfway = self._overdue = False
        self._coming = playhead.coming
        self._must_wait = step.waits and self.detours.allowed and self._watched

    def _take_outcomes(self, outcomes: Sequence[Event]) -> None:
        fresh, self._outcomes_seen = outcomes[self._outcomes_seen :], len(outcomes)
        take = self._playhead.take
        for event in fresh:
            if event.kind == "unscorable":
                raise SessionEndedError(event.data["text"])
            self._announce(event)
            self.detours.react(event, self._playhead)
            if trouble := self.detours.lasting_trouble(event):
                if not self._watched:
                    raise SessionEndedError(f"{trouble}. Mend that and start again.")
                self._pauses.hold(f"{trouble}; mend that, then resume")
            if event.kind == "result":
                self.presenter.decide(event.data)
            attempt = (event.data.get("trial"), event.data.get("attempt"))
            if event.kind == "result" and attempt == (take.trial, take.attempt):
                self._score, self._counted = event.data["score"], event.data["valid"]

    def _show(self, now: float, reading: Reading) -> None:
        playhead, step, paused = self._playhead, self._playhead.step, self._paused_at is not None
        elapsed = min(max(0.0, self._moment(now) - playhead.due), step.duration)
        self.presenter.follow(elapsed, reading.level)
        # A pause has hushed the play's sounds, so those that are left are cued again after it.
        play = None if paused else self.presenter.play
        if play and not self._play_cued:
            self.stimuli.soundtrack.cue_play(step.scene, play, now)
        self._play_cued = play is not None
        score = self._score if step.movement == "result" and not paused else None
        if score and self.presenter.reveal(score):
            self.stimuli.soundtrack.celebrate(step, playhead.due, score, elapsed)
            shown = {"trial": step.trial, "attempt": playhead.take.attempt, "score": score}
            self._unshown.append(("feedback", shown | {"points": self.presenter.points_for(score)}))
        # With frames that slow, the next might miss the phase's second half altogether.
        slow = not self.clock.virtual and now - self._last_shown > step.duration / 3
        halfway = not self._halfway and (slow or elapsed >= step.duration / 2 - _EPSILON)
        self._last_shown = now
        self._halfway |= halfway
        shown_at = None
        # No one watches a fast run, so it draws only the frames that may be saved.
        if halfway or not self.clock.virtual:
            view = self.presenter.view(paused=paused)
            shown_at = self.display.draw(view, keep=halfway and self.frames is not None)
            if halfway and self.frames:
                self.frames.save(self.display.picture(), step)
        for kind, data in self._unshown:
            self._post(kind, shown_at or self.clock.now(), **data)
        self._unshown.clear()

    def _publish(self, now: float) -> None:
        playhead = self._playhead
        left = max(0.0, playhead.end - self._moment(now))
        self.progress = Progress(
            playhead.take, playhead.place, left, self._coming, now - self._zero, self._paused_for
        )

    def _wait(self, now: float) -> None:
        playhead = self._playhead
        if self.clock.virtual and self._paused_at is not None and self.controls.attended:
            time.sleep(_VIRTUAL_STEP)  # or a person's pause would fill the disk
        moments = [now + (_VIRTUAL_STEP if self.clock.virtual else self.display.frame_interval)]
        if self._paused_at is None and not self._overdue:
            moments.append(playhead.end)
            if not self._halfway:
                moments.append(playhead.due + playhead.step.duration / 2)
        self.clock.wait_until(min(moments))

    def _await_last_results(self) -> None:
        deadline = self.clock.now() + _LAST_SAMPLES
        while self.acquisition.reading.undecided and self.clock.now() < deadline:
            self.clock.wait_until(self.clock.now() + 0.02)
            self.acquisition.stalls.frame(self.clock.now())
            self.acquisition.keep_up()
        self._take_outcomes(self.acquisition.reading.outcomes)

    def _advise(self, now: float, text: str) -> None:
        # It is announced when it comes back among the outcomes.
        self.acquisition.post(Event(now, "advice", {"text": text}))

    def _post(self, kind: str, time: float, **data: Any) -> None:
        event = Event(time, kind, data)
        self.acquisition.post(event)
        self._announce(event)

    def _announce(self, event: Event) -> None:
        for watcher in self.watchers:
            watcher(event)
