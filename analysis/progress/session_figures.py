"""What one session adds to a course. It is kept beside the session, so that progress is quick."""

import contextlib
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from analysis.measures.erd import erd_by_trial, hand_sites, laterality_index
from analysis.progress.uncertainty import Point, from_repeats, percent_right
from analysis.recipes.loading import FOR_SESSIONS, load_recipe
from analysis.statistics.intervals import TAIL, mean_interval
from analysis.statistics.outcome import Estimate
from analysis.study.reading import read_trials
from analysis.study.sittings import Hints, session_sitting
from analysis.trials.cutting import Trial
from bci.emg.assessment import Assessment
from bci.setup import Setup
from foundation.channels import Side, motor_site, other_side
from foundation.errors import UserError
from foundation.events import Assessed, DecoderFit, Event, PhaseCue, Result, TrialCue, of_kind
from foundation.signals import Floats
from foundation.text_files import read_versioned_json, write_json
from protocols.trials import ACTIVE
from records.sessions import Session
from records.xdf.decoding import read_events

FORMAT = 1
METHOD = 1  # raise it when the same recording should give other figures
CACHE = "progress.json"
_ERD_BAND = (8.0, 30.0)
_FEWEST_TRIALS = 3
_RESAMPLES = 2000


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
    return {
        key: Measured(Point(float(e.value), _finite(e.low), _finite(e.high), e.n), task)
        for key, e in motor_rhythms(session).items()
        if np.isfinite(e.value)
    }


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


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


def motor_rhythms(session: Session) -> dict[str, Estimate]:
    """The `erd` in percent over the affected limb's cortex and, for a hand, its `laterality`.

    Of the trials in which the affected limb worked; of the scored ones, if there are any.
    """
    sitting = session_sitting(session)
    assert sitting.affected
    reading = read_trials(session.folder, sitting, load_recipe(FOR_SESSIONS), Hints(), 0.0)
    trials = _working(reading.kept, sitting.affected)
    if len(trials) < _FEWEST_TRIALS:
        return {}
    pair = hand_sites(sitting.affected, reading.channels) if trials[0].cue.side else None
    limb = "hand" if trials[0].cue.side else "leg"
    if not (sites := pair or motor_site(limb, sitting.affected, reading.channels)[:1]):
        return {}
    rows = [reading.channels.index(site) for site in sites]
    powers = [(trial, trial.in_band(_ERD_BAND, reading.sfreq)[rows] ** 2) for trial in trials]
    percent = erd_by_trial(
        np.array([trial.of_epochs(power).mean(axis=(0, 2)) for trial, power in powers]),
        np.array([power[:, trial.baseline].mean(axis=1) for trial, power in powers]),
    )
    erd = {"erd": mean_interval(percent[:, 0])}
    return erd | {"laterality": _laterality(percent)} if pair else erd


def _working(trials: list[Trial], affected: Side) -> list[Trial]:
    found = [t for t in trials if t.baseline and t.cue.active and t.cue.side in (affected, None)]
    found = [trial for trial in found if trial.cue.result.get("measure") == "effort"] or found
    return [trial for trial in found if trial.cue.side == found[-1].cue.side]


def _laterality(percent: Floats) -> Estimate:
    drawn = np.random.default_rng(0).choice(percent, (_RESAMPLES, len(percent))).mean(axis=1)
    low, high = np.quantile(laterality_index(*drawn.T), [TAIL, 1 - TAIL])
    value = float(laterality_index(*percent.mean(axis=0)))
    return Estimate(value, min(value, float(low)), max(value, float(high)), len(percent))
