"""From samples and events to results.

The engine has no clock, thread or file. Fed a recording in its stored order, it gives the
results of the session again.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import assert_never

from bci.eeg.brain import TICK
from bci.eeg.fitted.fitting import FitJob
from bci.samples.cadence import BURSTS, GAP, SILENCE, Cadence, unbroken_parts
from bci.samples.quality import UnitWatch
from bci.scoring.movement import Movement
from bci.scoring.rule import Level, Rule
from bci.setup import Setup
from foundation import events
from foundation.catalogue import resolved
from foundation.errors import UserError
from foundation.events import Advice, Event, Measured, Result, Skip, TrialCue, of_kind
from foundation.signals import Chunk
from protocols.schema import RULES

_VIBRATION_CUT = ("limit", "silence", "garbled", "late", "fault")
_GLANCE = 0.018  # seconds; a limb that muscles move must answer within 150 ms
_METER = 0.06  # seconds for which a level stands; only the limb needs to be quicker
_STALE = (-math.inf, None)
_MEMORY = 6.0  # seconds; an announcement may come a little after its first samples


def rule_for(setup: Setup) -> Rule:
    name, version = setup.scoring.rule, setup.rule_version
    if not 1 <= version <= len(RULES[name]):
        raise UserError(
            f"This session was scored by version {version} of the {name} rule, which this "
            "release does not have. Update Ideomotor."
        )
    return resolved(RULES[name][version - 1])(setup)


@dataclass(frozen=True)
class Reading:
    """The latest state, for the frame to read."""

    level: Level | None = None
    outcomes: tuple[Event, ...] = ()  # all that the engine has found, oldest first
    undecided: int = 0  # trials that wait for their last samples
    learning: bool = False  # an assessment or a calibration is still being worked out
    facts: frozenset[str] = frozenset()  # those of a block's `only_if` and `skip_if` that hold


def _attempt(trial: TrialCue) -> tuple[int, int]:
    return trial.trial, trial.attempt


class Engine:
    def __init__(self, setup: Setup) -> None:
        self.outcomes: tuple[Event, ...] = ()
        self.setup = setup
        self.rule = rule_for(setup)
        wanted = [m for m in setup.montage if getattr(setup.signals, m)] or list(setup.montage)
        self._groups = {modality: setup.montage[modality] for modality in wanted}
        self._newest = dict.fromkeys(self._groups, -math.inf)
        self._open: list[TrialCue] = []
        self._movements: dict[tuple[int, int], Movement] = {}  # of open trials, by attempt
        self._found: list[Event] = []
        self._level: tuple[float, Level | None] = _STALE
        self._ended_blocks: set[str] = set()
        self._cadences = {group.stream: Cadence(group.sfreq) for group in self._groups.values()}
        self._told_of_bursts = False
        self._unit_watches = {modality: UnitWatch(modality) for modality in self._groups}

    @property
    def complete_until(self) -> float:
        """Every needed signal has arrived up to this time."""
        return min(self._newest[m] + 1.001 / group.sfreq for m, group in self._groups.items())

    @property
    def next_step_in(self) -> float | None:
        """Seconds of samples, after which the limb may move further. None if nothing drives it."""
        if not self._movements:
            return None
        now = self.complete_until
        return _GLANCE if "emg" in self.rule.signals or math.isinf(now) else TICK - now % TICK

    @property
    def wanted_fit(self) -> FitJob | None:
        """Its outcome comes back as a `DecoderFit`."""
        return self.rule.wanted_fit

    @property
    def results(self) -> list[Result]:
        return of_kind(self.outcomes, Result)

    def feed(self, item: Chunk | Event) -> list[Event]:
        """Returns the events that follow from the item."""
        self._found = []
        if isinstance(item, Event):
            self._on_event(item)
        else:
            for part in self._parts(item):
                self._on_chunk(part)
        self.outcomes += tuple(self._found)
        return self._found

    def reading(self) -> Reading:
        scoring = [trial for trial in self._open if trial.measure == "effort"]
        if scoring and not 0 <= (now := max(self._newest.values())) - self._level[0] < _METER:
            self._level = now, self.rule.level()
        level = self._level[1] if scoring else None
        if level and (movement := self._movements.get(_attempt(scoring[-1]))):
            level = replace(level, moved=movement.moved, speed=movement.speed)
        learning = any(trial.measure not in (None, "effort") for trial in self._open)
        return Reading(
            level,
            self.outcomes,
            len(self._open),
            learning or self.wanted_fit is not None,
            self.rule.facts,
        )

    def _on_event(self, event: Event) -> None:
        time, self._level = event.time, _STALE
        match what := event.what:
            case TrialCue():
                self._on_trial(what, time)
            case events.Start():
                self.rule.review()
            case events.PhaseCue():
                self.rule.note_phase(what)
            case events.DecoderFit():
                self.rule.adopt(what)
                self.outcomes += (event,)
            case events.Advice():
                self.outcomes += (event,)
            case events.Vibration(reason=reason):
                for trial in [t for t in self._open if t.ends > time and reason in _VIBRATION_CUT]:
                    self._close(trial, time, "the vibration failed", repeat=True)
            case events.Nudge(change):
                self.rule.nudge(harder=change == "harder")
            case events.Skip():
                self._void_undecided(time, "skipped by the therapist")
                # It may also be one that a pause has voided, and that was expected to come again.
                waiting = any(trial.trial == what.trial for trial in self._open)
                if not waiting and what.block not in self._ended_blocks:
                    self._leave(what, for_good=True)
            case events.Repeat():
                self._void_undecided(time, "repeated by the therapist")
            case events.Pause() | events.Stall():
                self._void_undecided(time, what.reason)
            case events.End() | events.Interruption():
                for trial in list(self._open):
                    self._close(trial, time, what.reason if trial.ends > time + 1e-6 else "")
            case (
                events.Opening() | events.Feedback() | events.StillPaused() | events.Resume()
                | events.Recentre() | events.BreakEnded() | events.Waiver() | events.Note()
                | events.SoundPlayed() | events.FrameCount() | events.HeadPose() | events.Unknown()
            ):  # fmt: skip
                pass
            case _ if isinstance(what, events.Finding):  # its own, met again in a recording
                pass
            case _:
                assert_never(what)
        self._take_notes(time)

    def _on_trial(self, trial: TrialCue, time: float) -> None:
        self._open.append(trial)
        if trial.measure == "effort" and (lack := self.rule.lacks()):
            self._found.append(Event(time, events.Unscorable(lack)))
            self._close(trial, time, "nothing to score against")
        elif trial.driven:
            self._movements[_attempt(trial)] = Movement(trial.driven)

    def _void_undecided(self, time: float, reason: str) -> None:
        for trial in [trial for trial in self._open if trial.ends > time + 1e-6]:
            self._close(trial, time, reason)

    def _parts(self, chunk: Chunk) -> Iterable[Chunk]:
        if not (cadence := self._cadences.get(chunk.stream)):
            return ()
        if not self.setup.follows_bursts:
            return unbroken_parts(chunk, cadence.sfreq, piecewise=False)
        if cadence.bursts and not self._told_of_bursts:
            self._told_of_bursts = True
            self._found.append(Event(float(chunk.stamps[0]) + chunk.clock_offset, Advice(BURSTS)))
        return cadence.placed(chunk)

    def _on_chunk(self, chunk: Chunk) -> None:
        for modality, group in self._groups.items():
            if group.stream != chunk.stream:
                continue
            times, before = group.times(chunk), self._newest[modality]
            gap = math.isfinite(before) and abs(times[0] - before) > GAP
            if gap:
                self._found.append(Event(before, events.Gap(modality, float(times[0] - before))))
                if abs(times[0] - before) > SILENCE:
                    self._void_across_silence(before, float(times[0]))
            self._newest[modality] = float(times[-1])
            if advice := self._unit_watches[modality].advice(group, chunk):
                self._found.append(Event(float(times[-1]), events.Advice(advice)))
            self.rule.add(modality, chunk, after_gap=gap)
        now = self.complete_until
        self.rule.advance(now)
        self._move_limbs(now)
        for trial in [trial for trial in self._open if trial.ends <= now]:
            self._close(trial, now)
        self._take_notes(now)
        starts = [window[0] for trial in self._open for window in trial.windows]
        for modality, newest in self._newest.items():
            self.rule.forget_before(modality, min([newest - _MEMORY, *starts]))

    def _move_limbs(self, now: float) -> None:
        if self._movements and self.rule.signals == ("emg",):
            # A cap that delivers in bursts must not hold the muscles back.
            now = self._newest["emg"] + 1.001 / self._groups["emg"].sfreq
        for movement in self._movements.values():
            if now > movement.until:
                movement.follow(self.rule.drives(movement.until, now))

    def _void_across_silence(self, start: float, end: float) -> None:
        """These ended before the silence was long enough to pause the session."""
        for trial in [t for t in self._open if t.may_repeat and start < t.ends < end]:
            self._close(trial, end, "samples are missing", repeat=True)

    def _take_notes(self, time: float) -> None:
        self._found += [Event(time, note) for note in self.rule.notes]
        self.rule.notes.clear()

    def _close(
        self, trial: TrialCue, time: float, reason: str = "", *, repeat: bool = False
    ) -> None:
        self._open.remove(trial)
        measured, movement = Measured(reason), self._movements.pop(_attempt(trial), None)
        if trial.measure and not reason:
            measured = self.rule.measure(trial)
            if movement:
                movement.run_to(trial.ends)
                measured = replace(measured, moved=movement.moved, started=movement.started)
        result = Result(
            **vars(measured),
            trial=trial.trial,
            attempt=trial.attempt,
            block=trial.block,
            condition=trial.condition,
            onset=trial.onset,
            measure=trial.measure,
            origin=self.setup.origin,
            valid=not measured.reason,
            repeat=repeat or measured.reason != reason,
        )
        self._found.append(Event(time, result))
        comes_again = trial.may_repeat and (trial.repeats_left if result.repeat else reason)
        self._leave(trial, for_good=not comes_again)

    def _leave(self, trial: TrialCue | Skip, *, for_good: bool) -> None:
        if trial.ends_block and for_good:
            self._ended_blocks.add(trial.block)
            if trial.measure == "calibration":
                self.rule.finish_calibration()
            elif trial.measure == "effort":
                self.rule.finish_efforts()
        # A late repeat can follow its block's last trial.
        if trial.measure in ("rest", "strength") and trial.block in self._ended_blocks:
            self.rule.finish_assessment()
