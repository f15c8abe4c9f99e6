"""Real imagery and real rest, put to the EEG's learner with no sample used twice."""

from functools import cache

import numpy as np

from analysis.starting_model import NAMES, SFREQ, cued_trials, starting_model, summarise
from bci.eeg.learner import Learner
from bci.eeg.learning import TUNING
from bci.eeg.pattern import Pattern
from bci.eeg.spectra import band_covariances
from foundation.channels import mirrored_channel
from protocols.loading import load_protocol

# The protocol, the starting pattern, and the tasks that stand in for the left limb.
LIMBS = {
    "leg": ("football", "feet", ("feet",)),
    "arm": ("basketball", "left hand", ("left", "fists")),
}
EIGHT = {
    "leg": ("FCz", "C3", "C1", "Cz", "C2", "C4", "CP1", "CPz"),
    "arm": ("FC3", "FC4", "C3", "C1", "C2", "C4", "CP3", "CP4"),
}
_REACTION = SFREQ // 4


def people(data, *, complete=True):
    folders = sorted((data / "eegmmidb-motor").glob("S*"))
    return [folder for folder in folders if (len(list(folder.glob("*.edf"))) == 7) == complete]


@cache
def trials_of(person):
    return list(cued_trials(person))


summary = cache(summarise)


def model_without(*left_out):
    """The starting model from everybody else."""
    others = sorted(set(left_out[0].parent.glob("S*")) - set(left_out))
    return starting_model({person.name: summary(person) for person in others})


def plan(limb, efforts):
    """The trials of the everyday protocol, in a fixed order."""
    trials = ["watching", "imagery"] * 8 if limb == "leg" else ["watching"] * 4
    for number in range(efforts):
        trials += ["watching"] * (number > 0 and number % 3 == 0) + ["scored"]
    return ["pause"] * 3 + trials


def session(
    person, limb, model, *, works=True, mirror=False, names=None, tuning=TUNING, spoil=None
):
    """Each scored trial's standard deviations beyond doing nothing, or nan if it is void.

    Returns those of the trials, and of rest that is judged in their place and never learnt from.
    `spoil` changes the samples of scored trials.
    """
    protocol, start, tasks = LIMBS[limb]
    names = names or load_protocol(protocol).signals.eeg
    rows = [NAMES.index(mirrored_channel(name) if mirror else name) for name in names]
    tasks = [{"left": "right"}.get(task, task) if mirror else task for task in tasks]
    rests = [(time, eeg[rows]) for task, time, eeg in trials_of(person) if task == "rest"]
    imagery = [(time, eeg[rows]) for task, time, eeg in trials_of(person) if task in tasks]
    pieces = 1 if limb == "leg" else 2  # for each trial
    if limb == "arm":  # spread over the day, so that there is rest near each
        imagery = imagery[6:]
        imagery = [
            imagery[i]
            for i in np.linspace(0, len(imagery) - 1, min(24, len(rests) * 4 // 15), dtype=int)
        ]
    learner = Learner(names, Pattern.from_json(model[start]), tuning=tuning)
    clock, found, random = 0.0, [], np.random.default_rng(int(person.name[1:]))

    def rest(near):
        return rests.pop(int(np.argmin([abs(time - near) for time, _ in rests])))[1]

    def stretch(eegs):
        windows = np.concatenate([band_covariances(eeg[:, _REACTION:], SFREQ) for eeg in eegs])
        return windows, (clock, clock + 3.75 * len(eegs))

    def judged(eegs):
        one, screened = learner.screen(*stretch(eegs), "effort")
        return np.nan if screened.fault else learner.deviations(one)

    for kind in plan(limb, 14):
        if len(imagery) < pieces or len(rests) <= 2 * pieces:
            break
        near = imagery[0][0]
        drawn = [rest(near) for _ in range(1 + pieces * (kind in ("watching", "scored")))]
        pause, *idle = (drawn[place] for place in random.permutation(len(drawn)))
        learner.learn(*stretch([pause]), "pause")
        clock += 5
        if kind == "pause":
            continue
        eegs = [] if kind == "watching" else [imagery.pop(0)[1] for _ in range(pieces)]
        if kind != "imagery":
            eegs = eegs if kind == "scored" and works else idle
        if kind == "scored":
            eegs = [spoil(eeg, names) for eeg in eegs] if spoil else eegs
            found.append((judged(eegs), judged(idle)))
        learner.learn(
            *stretch(eegs), "watching" if kind == "watching" else "effort", scored=kind == "scored"
        )
        clock += 4 * pieces + 1
    return np.array(found).T
