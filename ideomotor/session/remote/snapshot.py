"""Reading a Status off a running director, from another thread."""

import math
from dataclasses import replace

from bci.engine import Reading
from bci.scoring.evidence import weigh
from bci.wording import describe_channels, leading_electrodes
from foundation.events import BadChannel, DecoderFit, Result, of_kind
from game.directing.director import Director
from game.directing.playhead import Progress, runs
from ideomotor.session.attending.attendant import sentence
from ideomotor.session.remote.status import Score, Status
from records.sessions import Session


def snapshot(last: Status, session: Session, director: Director) -> Status:
    status = replace(last, folder=session.folder, origin=session.details["origin"])
    progress, reading = director.progress, director.acquisition.reading
    if progress is None:
        return status
    status = replace(status, game_points=director.presenter.points)
    return _with_scores(_with_findings(_with_place(status, progress, reading), reading), reading)


def _with_place(status: Status, progress: Progress, reading: Reading) -> Status:
    step = progress.step
    reason, _, remedy = progress.paused_for.partition("; ")
    begun = {step.trial, *(result.trial for result in of_kind(reading.outcomes, Result))} - {None}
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


def _with_findings(status: Status, reading: Reading) -> Status:
    if len(reading.outcomes) == status.outcomes:  # weighing them takes time from the frames
        return status
    results = of_kind(reading.outcomes, Result)
    return replace(
        status,
        outcomes=len(reading.outcomes),
        evidence=weigh(result for result in results if result.rule != "published"),
        electrodes=leading_electrodes(of_kind(reading.outcomes, DecoderFit)),
        channel_faults=tuple(describe_channels(of_kind(reading.outcomes, BadChannel))),
    )


def _with_scores(status: Status, reading: Reading) -> Status:
    level = reading.level
    parts = level.parts if level else {}
    return replace(
        status,
        effort=_number(level.effort if level else None),
        affected_effort=_number(parts.get("affected")),
        healthy_effort=_number(parts.get("healthy")),
        decoder_output=_number(parts.get("eeg")),
        thresholds=level.thresholds if level else status.thresholds,
        artifact=level.held if level else "",
        scores=tuple(
            Score(result.trial, result.score, result.effort, result.reason)
            for result in of_kind(reading.outcomes, Result)
            if result.measure == "effort"
        ),
    )


def _number(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
