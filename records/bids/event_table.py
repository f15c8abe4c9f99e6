"""The rows of a recording's events.tsv, and what its columns mean."""

from collections.abc import Sequence
from typing import Any

from foundation.events import Event, PhaseCue, Result, of_kind
from foundation.recording import Annotation

COLUMNS = ("onset", "duration", "trial_type", "value", "sample")
TRIAL_COLUMNS = {
    "trial": "The trial's number within the session.",
    "attempt": "Which try at this trial it was.",
    "block": "The protocol's block.",
    "condition": "The kind of trial.",
    "phase": "The part of the trial.",
    "patient_does": "What the patient was asked to do: rests, watches, imagines, tries or moves.",
    "limb": "The part of the body that the task is for.",
    "side": "The side of the body that the task is for.",
    "valid": "false for a void attempt, which did not count.",
    "score": "The points that the attempt earned, from 1 to 3.",
    "effort": "What the points were given for: 0 is doing nothing, and 1 a full effort.",
    "two_points_from": "The effort from which the attempt succeeded, or would have.",
    "idle_effort": "The effort that doing nothing was given: in this trial if the patient only "
    "watched, or else in the pause before it.",
    "moved": "The share of the limb's movement that effort drove, from 0 to 1.",
    "started": "Seconds from the cue until effort first moved the limb.",
}
_OF_THE_RESULT = ("score", "effort", "two_points_from", "idle_effort", "moved", "started")


def describe_columns(of_session: bool) -> dict[str, Any]:
    meanings = {
        "trial_type": "condition/phase, score/POINTS, or BAD_ and why a stretch is not to be used."
        if of_session
        else "The event's name in the recording.",
        "value": "The number of the same marker in the BrainVision file.",
        "sample": "The sample at the onset, counted from 0.",
    }
    meanings |= TRIAL_COLUMNS if of_session else {}
    return {column: {"Description": text} for column, text in meanings.items()}


def event_rows(
    marks: Sequence[Annotation], codes: dict[str, int], events: Sequence[Event], sfreq: float
) -> list[dict[str, Any]]:
    """`marks` and `events` both count from the first sample."""
    results = {(r.trial, r.attempt): r.stored() for r in of_kind(events, Result)}
    sources = {
        (isinstance(e.what, Result), round(max(0.0, e.time), 4)): e.data
        for e in events
        if isinstance(e.what, PhaseCue) or (isinstance(e.what, Result) and e.what.score)
    }
    rows = []
    for mark in marks:
        row = {"onset": mark.time, "duration": mark.duration, "trial_type": mark.text}
        row |= {"value": codes[mark.text], "sample": round(mark.time * sfreq)}
        if data := _source(sources, mark):
            outcome = results.get((data["trial"], data["attempt"]), {})
            row |= {column: data.get(column) for column in TRIAL_COLUMNS}
            row |= {column: outcome.get(column) for column in _OF_THE_RESULT}
            row["patient_does"] = data.get("patient")
            row["valid"] = outcome.get("valid", False)
            if not data["trial"]:
                row |= {"attempt": None, "valid": None}
        rows.append(row)
    return rows


def _source(sources: dict[tuple[bool, float], Any], mark: Annotation) -> Any:
    if mark.text in ("BAD_gap", "BAD_pause"):
        return None
    is_score = mark.text.startswith("score/") and not mark.duration
    # MNE rounds an onset to microseconds, which can tip it into the next key.
    keys = ((is_score, round(mark.time + shift, 4)) for shift in (0, 2e-6, -2e-6))
    return next((sources[key] for key in keys if key in sources), None)
