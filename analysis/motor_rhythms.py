"""One session's ERD and its laterality, as single figures to follow over a course of treatment."""

from dataclasses import dataclass

import numpy as np

from analysis.measures.erd import erd_by_trial, hand_sites, laterality_index
from analysis.recipes.loading import FOR_SESSIONS, load_recipe
from analysis.statistics.intervals import TAIL, mean_interval
from analysis.statistics.outcome import Estimate
from analysis.study.reading import read_trials
from analysis.study.sittings import Hints, session_sitting
from analysis.trials.cutting import Trial
from foundation.channels import Side, motor_site
from foundation.signals import Floats
from records.sessions import Session

BAND = (8.0, 30.0)
_FEWEST_TRIALS = 3
_RESAMPLES = 2000


@dataclass(frozen=True)
class MotorRhythms:
    erd: Estimate | None  # in percent, over the affected limb's cortex; a fall is negative
    laterality: Estimate | None  # from -1 to 1, positive if that side falls more; none for a leg


def motor_rhythms(session: Session) -> MotorRhythms | None:
    """Of the trials in which the affected limb worked; of the scored ones, if there are any."""
    sitting = session_sitting(session)
    assert sitting.affected
    reading = read_trials(session.folder, sitting, load_recipe(FOR_SESSIONS), Hints(), 0.0)
    trials = _working(reading.kept, sitting.affected)
    if len(trials) < _FEWEST_TRIALS:
        return None
    pair = hand_sites(sitting.affected, reading.channels) if trials[0].cue.side else None
    limb = "hand" if trials[0].cue.side else "leg"
    if not (sites := pair or motor_site(limb, sitting.affected, reading.channels)[:1]):
        return None
    rows = [reading.channels.index(site) for site in sites]
    powers = [(trial, trial.in_band(BAND, reading.sfreq)[rows] ** 2) for trial in trials]
    percent = erd_by_trial(
        np.array([trial.of_epochs(power).mean(axis=(0, 2)) for trial, power in powers]),
        np.array([power[:, trial.baseline].mean(axis=1) for trial, power in powers]),
    )
    return MotorRhythms(mean_interval(percent[:, 0]), _laterality(percent) if pair else None)


def _working(trials: list[Trial], affected: Side) -> list[Trial]:
    found = [t for t in trials if t.baseline and t.cue.active and t.cue.side in (affected, None)]
    found = [trial for trial in found if trial.cue.result.get("measure") == "effort"] or found
    return [trial for trial in found if trial.cue.side == found[-1].cue.side]


def _laterality(percent: Floats) -> Estimate:
    drawn = np.random.default_rng(0).choice(percent, (_RESAMPLES, len(percent))).mean(axis=1)
    low, high = np.quantile(laterality_index(*drawn.T), [TAIL, 1 - TAIL])
    value = float(laterality_index(*percent.mean(axis=0)))
    return Estimate(value, min(value, float(low)), max(value, float(high)), len(percent))
