"""From samples and events to results.

The engine has no clock, thread or file. Fed a recording in its stored order, it gives the
results of the session again.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from bci.cadence import GAP, SILENCE, unbroken_parts
from bci.eeg.fitting import FitJob
from bci.quality import UnitWatch
from bci.scoring.movement import Movement
from bci.scoring.rule import Level
from bci.scoring.rules import rule_for
from bci.setup import Setup
from foundation.signals import Chunk, Event

_VIBRATION_CUT = ("limit", "silence", "garbled", "late", "fault")
_MEMORY = 6.0  # seconds; an announcement may come a little after its first samples


@dataclass(frozen=True)
class Reading:
    """The latest state, for the frame to read."""

    level: Level | None = None
    outcomes: tuple[Event, ...] = ()  # all that the engine has found, oldest first
    undecided: int = 0  # trials that wait for their last samples
    learning: bool = False  # an assessment or a calibration is still being worked out
    facts: frozenset[str] = frozenset()  # those of a block's `only_if` and `skip_if` that hold


def _attempt(trial: dict[str, Any]) -> tuple[int, int]:
    return trial["trial"], trial["attempt"]


class Engine:
    def __init__(self, setup: Setup) -> None:
        self.outcomes: tuple[Event, ...] = ()
        self.setup = setup
        self.rule = rule_for(setup)
        wanted = [m for m in setup.montage if getattr(setup.signals, m)] or list(setup.montage)
        self._groups = {modality: setup.montage[modality] for modality in wanted}
        self._newest = dict.fromkeys(self._groups, -math.inf)
        self._open: list[dict[str, Any]] = []
        self._movements: dict[tuple[int, int], Movement] = {}  # of open trials, by attempt
        self._found: list[Event] = []
        self._ended_blocks: set[str] = set()
        self._unit_watches = {modality: UnitWatch(modality) for modality in self._groups}

    @property
    def complete_until(self) -> float:
        """Every needed signal has arrived up to this time."""
        return min(self._newest[m] + 1.001 / group.sfreq for m, group in self._groups.items())

    @property
    def muscles_move_the_limb(self) -> bool:
        return bool(self._movements) and "emg" in self.rule.signals

    @property
    def wanted_fit(self) -> FitJob | None:
        """Its outcome comes back as a `decoder` event."""
        return self.rule.wanted_fit

    @property
    def results(self) -> list[dict[str, Any]]:
        return [event.data for event in self.outcomes if event.kind == "result"]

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
        scoring = [trial for trial in self._open if trial["measure"] == "effort"]
        level = self.rule.level() if scoring else None
        if level and (movement := self._movements.get(_attempt(scoring[-1]))):
            level = replace(level, moved=movement.moved, speed=movement.speed)
        learning = any(trial["measure"] not in (None, "effort") for trial in self._open)
        return Reading(
            level,
            self.outcomes,
            len(self._open),
            learning or self.wanted_fit is not None,
            self.rule.facts,
        )

    def _on_event(self, event: Event) -> None:
        if event.kind == "trial":
            self._open.append(event.data)
            if event.data["measure"] == "effort" and (lack := self.rule.lacks()):
                self._found.append(Event(event.time, "unscorable", {"text": lack}))
                self._close(event.data, event.time, "nothing to score against")
            elif event.data.get("driven"):
                self._movements[_attempt(event.data)] = Movement(event.data["driven"])
        elif event.kind == "start":
            self.rule.review()
        elif event.kind == "phase":
            self.rule.note_phase(event.data)
        elif event.kind == "decoder":
            self.rule.adopt(event.data)
            self.outcomes += (event,)
        elif event.kind == "advice":
            self.outcomes += (event,)
        elif event.kind == "vibration" and event.data.get("reason") in _VIBRATION_CUT:
            for trial in [trial for trial in self._open if trial["ends"] > event.time]:
                self._close(trial, event.time, "the vibration failed", repeat=True)
        elif event.kind == "difficulty":
            self.rule.nudge(harder=event.data["change"] == "harder")
        elif event.kind in ("skip", "repeat"):
            self._on_detour(event)
        elif event.kind in ("pause", "stall", "end", "interrupted"):
            for trial in list(self._open):
                if trial["ends"] > event.time + 1e-6:
                    self._close(trial, event.time, event.data["reason"])
                elif event.kind in ("end", "interrupted"):
                    self._close(trial, event.time)
        self._take_notes(event.time)

    def _on_detour(self, event: Event) -> None:
        skipped = event.kind == "skip"
        for trial in [trial for trial in self._open if trial["ends"] > event.time + 1e-6]:
            done = "skipped" if skipped else "repeated"
            self._close(trial, event.time, f"{done} by the therapist")
        # The trial may also be one that a pause has voided, and that was expected to come again.
        waiting = any(trial["trial"] == event.data["trial"] for trial in self._open)
        if skipped and not waiting and event.data["block"] not in self._ended_blocks:
            self._leave(event.data, for_good=True)

    def _parts(self, chunk: Chunk) -> Iterable[Chunk]:
        rates = [group.sfreq for group in self._groups.values() if group.stream == chunk.stream]
        return unbroken_parts(chunk, rates[0]) if rates else ()

    def _on_chunk(self, chunk: Chunk) -> None:
        for modality, group in self._groups.items():
            if group.stream != chunk.stream:
                continue
            times, before = group.times(chunk), self._newest[modality]
            gap = math.isfinite(before) and abs(times[0] - before) > GAP
            if gap:
                lost = {"signal": modality, "duration": float(times[0] - before)}
                self._found.append(Event(before, "gap", lost))
                if abs(times[0] - before) > SILENCE:
                    self._void_across_silence(before, float(times[0]))
            self._newest[modality] = float(times[-1])
            if advice := self._unit_watches[modality].advice(group, chunk):
                self._found.append(Event(float(times[-1]), "advice", {"text": advice}))
            self.rule.add(modality, chunk, after_gap=gap)
        now = self.complete_until
        self.rule.advance(now)
        self._move_limbs(now)
        for trial in [trial for trial in self._open if trial["ends"] <= now]:
            self._close(trial, now)
        self._take_notes(now)
        starts = [window[0] for trial in self._open for window in trial["windows"]]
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
        for trial in [t for t in self._open if t["may_repeat"] and start < t["ends"] < end]:
            self._close(trial, end, "samples are missing", repeat=True)

    def _take_notes(self, time: float) -> None:
        self._found += [Event(time, kind, data) for kind, data in self.rule.notes]
        self.rule.notes.clear()

    def _close(
        self, trial: dict[str, Any], time: float, reason: str = "", *, repeat: bool = False
    ) -> None:
        self._open.remove(trial)
        keys = ("trial", "attempt", "block", "condition", "onset", "measure")
        result = {key: trial[key] for key in keys}
        result |= {"origin": self.setup.origin, "score": None, "reason": reason}
        movement = self._movements.pop(_attempt(trial), None)
        if trial["measure"] and not reason:
            result |= self.rule.measure(trial)
            if movement:
                movement.run_to(trial["ends"])
                result |= {"moved": movement.moved, "started": movement.started}
        result |= {"valid": not result["reason"], "repeat": repeat or result["reason"] != reason}
        self._found.append(Event(time, "result", result))
        comes_again = trial["may_repeat"] and (
            trial["repeats_left"] if result["repeat"] else reason
        )
        self._leave(trial, for_good=not comes_again)

    def _leave(self, trial: dict[str, Any], *, for_good: bool) -> None:
        if trial["ends_block"] and for_good:
            self._ended_blocks.add(trial["block"])
            if trial["measure"] == "calibration":
                self.rule.finish_calibration()
            elif trial["measure"] == "effort":
                self.rule.finish_efforts()
        # A late repeat can follow its block's last trial.
        if trial["measure"] in ("rest", "strength") and trial["block"] in self._ended_blocks:
            self.rule.finish_assessment()
