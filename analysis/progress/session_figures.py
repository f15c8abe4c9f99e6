"""What one session adds to a course. It is kept beside the session, so that progress is quick."""

import contextlib
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from analysis.motor_rhythms import motor_rhythms
from analysis.progress.uncertainty import Point, from_repeats, percent_right
from bci.emg.assessment import Assessment
from bci.setup import Setup
from foundation.channels import other_side
from foundation.errors import UserError
from foundation.events import Assessed, DecoderFit, Event, PhaseCue, Result, TrialCue, of_kind
from foundation.text_files import read_versioned_json, write_json
from protocols.trials import ACTIVE
from records.sessions import Session
from records.xdf.decoding import read_events

FORMAT = 1
METHOD = 1  # raise it when the same recording should give other figures
CACHE = "progress.json"


@dataclass(frozen=True)
class Measured:
    point: Point
    basis: str  # only figures with the same basis can be compared


@dataclass(frozen=True)
class SessionFigures:
    trials: int  # valid ones in which the patient imagined, tried or moved, without the assessment
    minutes: float  # of those trials' active phases
    measures: dict[str, Measured]  # by the keys of `measures.MEASURES`
    rule_version: int | None = None  # of the adaptive rule


def figures_of(session: Session) -> SessionFigures:
    size = session.recording.stat().st_size if session.recording.is_file() else None
    with contextlib.suppress(UserError, KeyError, TypeError):  # not there yet, or damaged
        cached = read_versioned_json(session.folder / CACHE, newest=FORMAT)
        # Once a recording has been archived, what was worked out from it stands.
        if size is None or (cached["method"], cached["recording_bytes"]) == (METHOD, size):
            measures = {
                key: Measured(Point(**stored["point"]), stored["basis"])
                for key, stored in cached["measures"].items()
            }
            version = cached.get("rule_version", 1 if "difficulty" in measures else None)
            return SessionFigures(cached["trials"], cached["minutes"], measures, version)
    if size is None:
        raise UserError(f"{session.recording} is missing.")
    figures = _measure(session)
    with contextlib.suppress(OSError):  # the cache only saves time
        stamp = {"format": FORMAT, "method": METHOD, "recording_bytes": size}
        write_json(session.folder / CACHE, stamp | asdict(figures))
    return figures


def _measure(session: Session) -> SessionFigures:
    events = read_events(session.recording)
    if not events:
        raise UserError(f"{session.recording} is damaged.")
    setup = Setup.from_event(events[0])
    valid = {_attempt(result): result for result in of_kind(events, Result) if result.valid}
    practice = [
        phase
        for phase in of_kind(events, PhaseCue)
        if phase.patient in ACTIVE
        and _attempt(phase) in valid
        and valid[_attempt(phase)].measure != "strength"
    ]
    # Imagining to a voice and trying to move with a picture stir the cortex differently.
    tasks = {f"{phase.limb}, {phase.patient}, {phase.scene}" for phase in practice}
    task = " and ".join(sorted(tasks))
    return SessionFigures(
        len(set(map(_attempt, practice))),
        sum(phase.duration for phase in practice) / 60,
        _strength(setup, events, valid)
        | _rhythms(session, task)
        | _decoder(events, task, setup.rule_version)
        | _difficulty(list(valid.values()), task, setup.rule_version),
        setup.rule_version if setup.scoring.rule == "adaptive" else None,
    )


def _attempt(of: Result | PhaseCue | TrialCue) -> tuple[int | None, int]:
    return of.trial, of.attempt


def _strength(setup: Setup, events: list[Event], valid: dict[Any, Result]) -> dict[str, Measured]:
    """Only from the session's own assessment: a stored one would count twice."""
    if not (assessed := of_kind(events, Assessed)):
        return {}
    assessment = Assessment.from_json(assessed[-1].stored())
    sides = {"affected": setup.affected, "healthy": other_side(setup.affected)}
    fists = {
        role: [
            getattr(valid[_attempt(trial)], f"{role}_uv")
            for trial in of_kind(events, TrialCue)
            if trial.measure == "strength"
            and trial.side in (side, "both")
            and _attempt(trial) in valid
        ]
        for role, side in sides.items()
    }
    weak, strong = (1e6 * assessment.side_fist[side] for side in sides.values())
    basis = "{}, {:g}–{:g} Hz".format(" ".join(sorted(setup.signals.emg)), *assessment.band)
    return {
        "strength": Measured(from_repeats(weak, fists["affected"]), basis),
        "symmetry": Measured(from_repeats(100 * weak / strong, *fists.values()), basis),
    }


def _rhythms(session: Session, task: str) -> dict[str, Measured]:
    rhythms = motor_rhythms(session)
    estimates = {"erd": rhythms.erd, "laterality": rhythms.laterality} if rhythms else {}
    return {
        key: Measured(
            Point(float(found.value), _finite(found.low), _finite(found.high), found.n), task
        )
        for key, found in estimates.items()
        if found and np.isfinite(found.value)
    }


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and np.isfinite(value) else None


def _under(rule_version: int) -> str:
    """Each version of the rule reads the EEG in its own way, so their figures do not compare."""
    return f", rule {rule_version}" * (rule_version > 1)


def _decoder(events: list[Event], task: str, rule_version: int) -> dict[str, Measured]:
    for fit in reversed(of_kind(events, DecoderFit)):
        if fit.accuracy is not None and fit.chance_limit is not None:
            point = percent_right(fit.accuracy, fit.trials, fit.chance_limit)
            return {"decoder": Measured(point, f"{task}, {fit.name}{_under(rule_version)}")}
    return {}


def _difficulty(results: list[Result], task: str, rule_version: int) -> dict[str, Measured]:
    scored = [result for result in results if result.rule == "adaptive"]
    if not scored:
        return {}
    low, middle, high = np.percentile(
        [100 * (r.two_points_from or 0) for r in scored], (0, 50, 100)
    )
    point = Point(float(middle), float(low), float(high), len(scored))
    signal = scored[-1].signal or ""
    basis = f"{task}, {signal.upper()}" + _under(rule_version) * ("eeg" in signal)
    return {"difficulty": Measured(point, basis)}
