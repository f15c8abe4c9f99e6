"""The director owns time: it walks the timeline, and tells everything else where it stands."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bci.engine import Reading
from bci.live.acquisition import FROZEN, Acquisition
from foundation import events
from foundation.channels import Side
from foundation.clock import Clock
from foundation.errors import SessionEndedError
from foundation.events import Ending, Event, Happening, Note, Result
from game.controls import Command, Controls
from game.directing.cues import phase_cue, skip_cue, trial_cue
from game.directing.pauses import Pauses
from game.directing.playhead import Bookmark, Playhead, Progress, Take
from game.directing.rescheduling import Rescheduler, is_indispensable
from game.directing.states import (
    Cause,
    Ended,
    Halted,
    OnBreak,
    Ready,
    Recovering,
    Running,
    State,
    require_transition,
)
from game.directing.stimuli import Stimuli
from game.displays.display import Display
from game.displays.saved_frames import FrameSaver
from game.presenting.presenter import Presenter
from protocols.timeline import Timeline

_VIRTUAL_STEP = 0.1  # seconds
_LEAD = 0.4  # sound and vibration are scheduled this long before they are due
_LAST_SAMPLES = 2.0  # how long the end waits for the samples that decide the last trial
_EPSILON = 1e-9
_STALLED = f"{FROZEN}; close other programs, and keep the computer from sleeping"
_COUNTED = "Trial {} has counted, so it is not repeated."


@dataclass
class _Phase:
    """What holds for one step of the timeline, and is forgotten at the next."""

    coming: tuple[Take, ...] = ()  # as it stood when the step began
    waits: bool = False  # for the therapist, once its time is up
    overdue: bool = False  # its time is up, and what follows cannot begin yet
    halfway: bool = False  # its middle has been drawn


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
    rescheduler: Rescheduler
    frames: FrameSaver | None = None
    watchers: Sequence[Callable[[Event], None]] = ()  # they hear cues and outcomes as they happen
    progress: Progress | None = None  # for other threads to read

    state: State = field(init=False, default=Ready())  # only `_become` changes it
    _zero: float = field(init=False)
    _playhead: Playhead = field(init=False)
    _phase: _Phase = field(init=False, default_factory=_Phase)
    _pauses: Pauses = field(init=False, default_factory=Pauses)
    _outcomes_seen: int = field(init=False, default=0)
    _last_shown: float = field(init=False)
    _play_cued: bool = field(init=False, default=False)
    _unshown: list[events.PhaseCue | events.Feedback] = field(init=False, default_factory=list)

    def run(self, zero: float, bookmark: Bookmark | None = None) -> Ending:
        """Play from `zero` on the clock, or on from a bookmark."""
        try:
            self._begin(zero, bookmark)
            while not (ending := self._frame()):
                pass
            return ending
        finally:
            self._become(Ended())

    def finish(self, end: Event) -> None:
        """However the run ended: the patient released first, then the recording closed."""
        try:
            self.stimuli.close()
            self._announce(end)
        finally:
            self.acquisition.finish(end)

    @property
    def _halted(self) -> bool:
        return isinstance(self.state, Halted)

    @property
    def _watched(self) -> bool:
        return self.controls.attended and not self.clock.virtual

    def _become(self, new: State) -> None:
        """Every transition, with what it does to the actuators and says in the record."""
        old, self.state = self.state, new
        require_transition(old, new)
        match old, new:
            case Halted(), Halted():
                if new.why != old.why:
                    self._post(self.clock.now(), events.StillPaused(*new.reason_and_remedy))
            case _, Halted():
                self.stimuli.hush()
                self._post(new.since, events.Pause(*new.reason_and_remedy))
            case _, Ended():
                self.stimuli.hush()
            case Running(), OnBreak():
                self.stimuli.actuators.make_safe()  # a break has words of its own to be heard

    def _play(self) -> None:
        step = self._playhead.step
        self._become(OnBreak() if step.scene == "break" and not step.vibrate else Running())

    def _begin(self, zero: float, bookmark: Bookmark | None) -> None:
        self._zero, self._last_shown = zero, self.clock.now()
        self._playhead = Playhead(self.timeline, self.clock.now() if bookmark else zero)
        self.acquisition.stalls.on_stall = self.stimuli.hush
        if bookmark:
            self._playhead.turn_to(bookmark)
            self._outcomes_seen, self.presenter.points = bookmark.outcomes, bookmark.points
        self._post(self._playhead.due, events.Resume() if bookmark else events.Start())
        self._enter()

    def _frame(self) -> Ending | None:
        """Says how the session ends, if it does."""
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
        if not self._halted and not self._advance(now, reading):
            self._await_last_results()
            return "completed"
        self._show(now, reading)
        self._publish(now)
        self._wait(now)
        return None

    def _obey(self, command: Command | Note, now: float) -> None:
        match command:
            case Note():
                self._post(now, command)
            case Command.RECENTRE:
                self.display.recentre()
                self._post(now, events.Recentre())
            case Command.EASIER | Command.HARDER:
                self._post(now, events.Nudge(command.value))
            case Command.END_BREAK | Command.SKIP | Command.REPEAT if not self.rescheduler.allowed:
                self._advise(now, f"A replay runs as printed, so it cannot {command.value}.")
            case Command.END_BREAK:
                self._end_break(now)
            case Command.SKIP:
                self._skip(now)
            case Command.REPEAT:
                self._repeat(now)
            case Command.RESUME if not self._pauses.held:
                if names := self.acquisition.signal.waive():
                    self._post(now, events.Waiver(names))
            case _:
                self._pauses.obey(command)

    def _end_break(self, now: float) -> None:
        playhead = self._playhead
        if playhead.step.scene == "break" and not self._halted:
            self._phase.waits = False
            playhead.delay(min(0.0, now + _LEAD - playhead.end))
            self._post(now, events.BreakEnded())

    def _skip(self, now: float) -> None:
        if is_indispensable(self._playhead, self.acquisition.reading):
            self._advise(now, "Without this trial nothing can be scored, so it is not skipped.")
        elif not self._playhead.take.abandoned:
            self._post(now, skip_cue(self._playhead))
            self._abandon(now)

    def _repeat(self, now: float) -> None:
        """A trial under way starts over, and a void one comes again. One that counts stands."""
        playhead, latest = self._playhead, self.rescheduler.attempts.last_begun
        if latest is None or latest.trial is None:
            self._advise(now, "There has been no trial to repeat yet.")
        elif self.rescheduler.attempts.has_counted(latest.trial):
            self._advise(now, _COUNTED.format(latest.trial))
        else:
            self._post(now, events.Repeat(latest.trial))
            playhead.insert(latest.again())
            if playhead.take.trial and playhead.undecided_at(self._moment(now)):
                self._abandon(now)

    def _abandon(self, now: float) -> None:
        self.stimuli.hush()
        self._phase.waits = False
        self._playhead.abandon(self._moment(now))

    def _moment(self, now: float) -> float:
        """The timeline's own time, which stands still in a pause."""
        return self.state.since if isinstance(self.state, Halted) else now

    def _pause_or_resume(self, now: float, stalled_at: float | None = None) -> None:
        self.stimuli.actuators.keep_up()
        fault = self.display.fault or self.stimuli.fault or self.acquisition.fault
        fault = fault if stalled_at is None else _STALLED
        since = self._moment(now if stalled_at is None else stalled_at)
        if halt := self._pauses.halt(fault, now, since, attended=self.controls.attended):
            self._become(halt)
        elif isinstance(self.state, Halted):
            self._resume(self.state, now)

    def _resume(self, halt: Halted, now: float) -> None:
        playhead, attempts = self._playhead, self.rescheduler.attempts
        trial = playhead.take.trial
        cut_short = playhead.undecided_at(halt.since) and not attempts.has_counted(trial)
        starts_over = self.rescheduler.allowed and cut_short and playhead.step.scene != "break"
        if starts_over and attempts.awaits_result(trial):
            self._become(Recovering(halt.since, halt.why))
            return
        self._post(now, events.Resume())
        if starts_over:
            playhead.start_over(now)
            self._enter()
        else:
            playhead.delay(now - halt.since)
            self._play()

    def _advance(self, now: float, reading: Reading) -> bool:
        """False once the timeline is over."""
        playhead = self._playhead
        while now >= playhead.end - _LEAD:
            phase, due = self._phase, now >= playhead.end - _EPSILON
            if phase.waits or not self.rescheduler.way_is_clear(playhead, reading):
                self.stimuli.withdraw(playhead.end)  # the way may have been clear a frame ago
                if phase.waits and due:
                    phase.waits = False
                    self._pauses.hold("the break is over; resume when ready", Cause.DIRECTOR)
                phase.overdue = due
                break
            upcoming = playhead.upcoming()
            if not due:
                if upcoming:
                    self.stimuli.cue(upcoming, playhead.end)
                break
            if upcoming is None:
                return False
            playhead.advance(now if phase.overdue else playhead.end)
            self._enter()
        return True

    def _enter(self) -> None:
        playhead, step = self._playhead, self._playhead.step
        self._play()
        if playhead.place == 0 and step.trial:
            self.rescheduler.attempts.begin(playhead.take)
            cue = trial_cue(playhead, self._zero, self.affected, self.rescheduler)
            self._post(playhead.due, cue)
        self.presenter.enter(step, new_take=playhead.place == 0, attempt=playhead.take.attempt)
        self.stimuli.cue(step, playhead.due)
        self._unshown.append(phase_cue(step, self.affected, playhead.due, playhead.take.attempt))
        waits = step.waits and self.rescheduler.allowed and self._watched
        self._phase = _Phase(playhead.coming, waits)

    def _take_outcomes(self, outcomes: Sequence[Event]) -> None:
        fresh, self._outcomes_seen = outcomes[self._outcomes_seen :], len(outcomes)
        for event in fresh:
            if isinstance(event.what, events.Unscorable):
                raise SessionEndedError(event.what.text)
            self._announce(event)
            if isinstance(event.what, events.Fatigue):
                self.rescheduler.rest(self._playhead)
            elif isinstance(event.what, Result):
                self._take_result(event.what)

    def _take_result(self, result: Result) -> None:
        self.rescheduler.repeat_if_void(result, self._playhead)
        if trouble := self.rescheduler.lasting_trouble(result):
            if not self._watched:
                raise SessionEndedError(f"{trouble}. Mend that and start again.")
            self._pauses.hold(f"{trouble}; mend that, then resume", Cause.DIRECTOR)
        self.rescheduler.attempts.decide(result)
        self.presenter.decide(result)
        if result.valid and self._playhead.remove(result.trial):
            self._advise(self.clock.now(), _COUNTED.format(result.trial))

    def _show(self, now: float, reading: Reading) -> None:
        playhead, step, paused = self._playhead, self._playhead.step, self._halted
        elapsed = min(max(0.0, self._moment(now) - playhead.due), step.duration)
        self.presenter.follow(elapsed, reading.level)
        # A pause has hushed the play's sounds, so those that are left are cued again after it.
        play = None if paused else self.presenter.play
        if play and not self._play_cued:
            self.stimuli.soundtrack.cue_play(step.scene, play, now)
        self._play_cued = play is not None
        score = self.rescheduler.attempts.score(step.trial)
        if score and step.movement == "result" and not paused and self.presenter.reveal(score):
            self.stimuli.soundtrack.celebrate(step, playhead.due, score, elapsed)
            points = self.presenter.points_for(score)
            self._unshown.append(
                events.Feedback(step.trial or 0, playhead.take.attempt, score, points)
            )
        # With frames that slow, the next might miss the phase's second half altogether.
        slow = not self.clock.virtual and now - self._last_shown > step.duration / 3
        halfway = not self._phase.halfway and (slow or elapsed >= step.duration / 2 - _EPSILON)
        self._last_shown = now
        self._phase.halfway |= halfway
        shown_at = None
        # No one watches a fast run, so it draws only the frames that may be saved.
        if halfway or not self.clock.virtual:
            view = self.presenter.view(paused=paused)
            shown_at = self.display.draw(view, keep=halfway and self.frames is not None)
            if halfway and self.frames:
                self.frames.save(self.display.picture(), step)
        for shown in self._unshown:
            self._post(shown_at or self.clock.now(), shown)
        self._unshown.clear()

    def _publish(self, now: float) -> None:
        playhead = self._playhead
        left = max(0.0, playhead.end - self._moment(now))
        why = self.state.why if isinstance(self.state, Halted) else ""
        self.progress = Progress(
            playhead.take, playhead.place, left, self._phase.coming, now - self._zero, why
        )

    def _wait(self, now: float) -> None:
        playhead = self._playhead
        if self.clock.virtual and self._halted and self.controls.attended:
            time.sleep(_VIRTUAL_STEP)  # or a person's pause would fill the disk
        moments = [now + (_VIRTUAL_STEP if self.clock.virtual else self.display.frame_interval)]
        if not self._halted and not self._phase.overdue:
            moments.append(playhead.end)
            if not self._phase.halfway:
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
        self.acquisition.post(Event(now, events.Advice(text)))

    def _post(self, time: float, what: Happening) -> None:
        event = Event(time, what)
        self.acquisition.post(event)
        self._announce(event)

    def _announce(self, event: Event) -> None:
        for watcher in self.watchers:
            watcher(event)
