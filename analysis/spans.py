"""The stretches of a session in which the patient rested or worked."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Literal

from foundation.signals import Event

State = Literal["task", "baseline"]
Spans = dict[tuple[str, State], list[tuple[float, float]]]


def spans_by_condition(events: Sequence[Event], results: Sequence[dict[str, Any]]) -> Spans:
    """From valid trials only. Phases that follow each other in one state are joined.

    A condition's baseline is where its own trials rest with nothing moving, so that it differs
    from the task as little as can be. Rest with closed eyes would exaggerate every fall.
    """
    valid = {(result["trial"], result["attempt"]) for result in results if result["valid"]}
    marks = [event for event in events if event.kind in ("phase", "pause", "end")]
    spans: Spans = defaultdict(list)
    resting = {result["condition"] for result in results if result["measure"] == "rest"}
    for index, event in enumerate(marks):
        phase = event.data
        if event.kind != "phase" or (phase["trial"], phase["attempt"]) not in valid:
            continue
        if not phase["analyse"] or not (state := _state(phase)):
            continue
        if state == "baseline" and phase["condition"] in resting:
            continue
        start = event.time
        end = marks[index + 1].time if index + 1 < len(marks) else start + phase["duration"]
        joined = spans[phase["condition"], state]
        if joined and joined[-1][1] == start:
            start = joined.pop()[0]
        joined.append((start, end))
    return dict(spans)


def _state(phase: dict[str, Any]) -> State | None:
    if phase["patient"] != "rests" or phase["measure"] or phase["eyes_closed"]:
        return "task"
    return "baseline" if phase["movement"] == "ready" else None
