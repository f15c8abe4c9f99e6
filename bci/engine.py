"""From samples and events to results.

The engine has no clock, thread or file. Fed a recording in its stored order, it gives the
results of the session again.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

from bci.assessment import Assessor
from bci.emg import EmgStream
from bci.scoring.rules import RULES, Rule, points
from bci.setup import Setup
from foundation.channels import other_side
from foundation.signals import Chunk, Event

_GAP = 0.25  # seconds between chunks; stamps may jitter by less without any loss
_MEMORY = 5.0  # seconds; a trial's announcement may come a little after its first samples
_METER_WINDOW = 0.4


@dataclass(frozen=True)
class Reading:
    """The latest state, for the frame to read."""

    effort: float | None = None
    thresholds: tuple[float, float] | None = None
    results: tuple[dict[str, Any], ...] = ()
    undecided: int = 0  # trials that wait for their last samples


class Engine:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._emg: EmgStream | None = None
        names, band = setup.signals.emg_channels, setup.scoring.emg_band
        if names:
            self._emg = EmgStream(setup.montage["emg"].only(names), band, setup.mains)
        self._assessor = Assessor(names, band)
        self._rule: Rule | None = None
        if setup.assessment:
            self._rule = RULES[setup.scoring.rule](setup.scoring, setup.assessment)
        wanted = [m for m in setup.montage if getattr(setup.signals, m)] or list(setup.montage)
        self._groups = {modality: setup.montage[modality] for modality in wanted}
        self._newest = dict.fromkeys(self._groups, -math.inf)
        self._open: list[dict[str, Any]] = []
        self._results: tuple[dict[str, Any], ...] = ()

    @property
    def complete_until(self) -> float:
        """Every needed signal has arrived up to this time."""
        return min(self._newest[m] + 1.001 / group.sfreq for m, group in self._groups.items())

    def feed(self, item: Chunk | Event) -> list[Event]:
        return self._on_event(item) if isinstance(item, Event) else self._on_chunk(item)

    def reading(self) -> Reading:
        effort = thresholds = None
        if self._emg and self._rule:
            now = self._newest["emg"]
            latest = self._emg.filtered([(now - _METER_WINDOW, math.inf)])
            effort = self._rule.effort(self._emg.strengths(latest))
            thresholds = self._rule.thresholds
        return Reading(effort, thresholds, self._results, len(self._open))

    def _on_event(self, event: Event) -> list[Event]:
        if event.kind == "trial":
            self._open.append(event.data)
        if event.kind not in ("pause", "end"):
            return []
        outcome = []
        for trial in list(self._open):
            if trial["ends"] > event.time + 1e-6:
                outcome += self._close(trial, event.time, event.data["reason"])
            elif event.kind == "end":
                outcome += self._close(trial, event.time)
        return outcome

    def _on_chunk(self, chunk: Chunk) -> list[Event]:
        outcome = []
        for modality, group in self._groups.items():
            if group.stream != chunk.stream:
                continue
            times, before = group.times(chunk), self._newest[modality]
            gap = math.isfinite(before) and abs(times[0] - before) > _GAP
            if gap:
                lost = {"signal": modality, "duration": float(times[0] - before)}
                outcome.append(Event(before, "gap", lost))
            self._newest[modality] = float(times[-1])
            if modality == "emg" and self._emg:
                self._emg.add(chunk, after_gap=gap)
        now = self.complete_until
        for trial in [trial for trial in self._open if trial["ends"] <= now]:
            outcome += self._close(trial, now)
        if self._emg:
            starts = [window[0] for trial in self._open for window in trial["windows"]]
            self._emg.forget_before(min([self._newest["emg"] - _MEMORY, *starts]))
        return outcome

    def _close(self, trial: dict[str, Any], time: float, reason: str = "") -> list[Event]:
        self._open.remove(trial)
        keys = ("trial", "attempt", "block", "condition", "onset", "measure")
        result = {key: trial[key] for key in keys} | {"origin": self._setup.origin, "score": None}
        extra: list[Event] = []
        if not reason and trial["measure"] and self._emg:
            reason = self._emg.fault(trial["windows"])
            if not reason and trial["measure"] == "effort" and not self._rule:
                reason = "no valid assessment"
            if not reason:
                extra = self._measure(self._emg, trial, result, time)
        result |= {"valid": not reason, "reason": reason}
        self._results += (result,)
        return [Event(time, "result", result), *extra]

    def _measure(
        self, emg: EmgStream, trial: dict[str, Any], result: dict[str, Any], time: float
    ) -> list[Event]:
        filtered = emg.filtered(trial["windows"])
        strengths = emg.strengths(filtered)
        scoring, affected = self._setup.scoring, self._setup.affected
        result["affected_uv"] = 1e6 * strengths[affected]
        result["healthy_uv"] = 1e6 * strengths[other_side(affected)]
        if trial["measure"] == "effort" and self._rule:
            effort, thresholds = self._rule.effort(strengths), self._rule.thresholds
            result |= {"rule": scoring.rule, "effort": effort, "score": points(effort, thresholds)}
            result["two_points_from"], result["three_points_from"] = thresholds
            return []
        if trial["measure"] == "rest":
            self._assessor.add_rest(filtered)
        else:
            self._assessor.add_fist(filtered, trial["side"])
        if not (assessment := self._assessor.result()):
            return []
        self._rule = RULES[scoring.rule](scoring, assessment)
        return [Event(time, "assessment", asdict(assessment))]
