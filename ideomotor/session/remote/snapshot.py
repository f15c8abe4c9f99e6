"""Reading a Status off a running director, from another thread."""

import math
from dataclasses import replace

from bci.engine import Reading
from game.director import Director
from game.progress import Progress, runs
from ideomotor.session.commentary import sentence
from ideomotor.session.remote.status import Score, Status
from records.sessions import Session


def snapshot(last: Status, session: Session, director: Director) -> Status:
    status = replace(last, folder=session.folder, origin=session.details["origin"])
    progress, reading = director.progress, director.acquisition.reading
    if progress is None:
        return status
    return _with_scores(_with_place(status, progress, reading), reading)


def _with_place(status: Status, progress: Progress, reading: Reading) -> Status:
    step = progress.step
    reason, _, remedy = progress.paused_for.partition("; ")
    begun = {event.data["trial"] for event in reading.outcomes if event.kind == "result"}
    begun = (begun | {step.trial}) - {None}
    coming = {t.trial for t in progress.coming if t.trial and runs(t.steps[0], reading.facts)}
    return replace(
        status,
        state="paused" if reason else "running",
        reason=sentence(reason),
        remedy=sentence(remedy),
        block=step.block,
        condition=step.condition or "",
        phase=step.phase,
        caption=step.caption or step.speech,
        in_a_break=step.scene == "break",
        phase_left=progress.phase_left,
        elapsed=progress.elapsed,
        time_left=progress.time_left(reading.facts),
        trial=len(begun),
        trials=len(begun | coming),
    )


def _with_scores(status: Status, reading: Reading) -> Status:
    level = reading.level
    parts = level.parts if level else {}
    results = (event.data for event in reading.outcomes if event.kind == "result")
    return replace(
        status,
        effort=_number(level.effort if level else None),
        affected_effort=_number(parts.get("affected")),
        healthy_effort=_number(parts.get("healthy")),
        decoder_output=_number(parts.get("eeg")),
        thresholds=level.thresholds if level else status.thresholds,
        artifact=level.held if level else "",
        scores=tuple(
            Score(result["trial"], result["score"], result.get("effort"), result["reason"])
            for result in results
            if result["measure"] == "effort"
        ),
    )


def _number(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
