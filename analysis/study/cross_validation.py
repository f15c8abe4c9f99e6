"""The job that cross-validates one decoder on one contrast."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import PredefinedSplit
from threadpoolctl import threadpool_limits

from analysis.classifiers.catalogue import make_classifier
from analysis.study.parts import Result
from foundation.errors import UserError
from foundation.signals import Floats

Numbers = NDArray[np.intp]


def folds_in_time(labels: Numbers, count: int) -> Numbers:
    """Each trial's fold. A class is cut into runs, so that neighbours in time mostly share one."""
    folds = np.zeros(len(labels), dtype=np.intp)
    for label in np.unique(labels):
        members = np.flatnonzero(labels == label)
        folds[members] = np.arange(len(members)) * count // len(members)
    return folds


def cross_validate(
    name: str,
    sfreq: float,
    options: dict[str, Any],
    epochs: Floats,
    trial: Numbers,
    labels: Numbers,
    folds: Numbers,
    groups: Numbers,
) -> Result:
    """`trial` says whose each epoch is. `labels`, `folds` and `groups` have a value for each trial.

    Gives `probability` (trials, classes), each from a decoder that was fitted without that fold.
    """
    log_chances, modes = np.zeros((len(labels), labels.max() + 1)), []
    try:
        decoder = make_classifier(name, sfreq, **options)
        data = decoder.decompose(epochs) if decoder.uses_modes else epochs
        for fit, test in PredefinedSplit(folds[trial]).split():
            decoder = make_classifier(name, sfreq, **options)
            with threadpool_limits(1):  # again, since torch was loaded after the job began
                decoder.fit(data[fit], labels[trial[fit]], groups=groups[trial[fit]])
            if len(decoder.classes_) < log_chances.shape[1]:
                return {"why_not": "A class is missing once a fold is set aside."}, {}
            np.add.at(log_chances, trial[test], np.log(decoder.predict_proba(data[test]) + 1e-12))
            if name == "mecn":
                modes.append(decoder.selected_modes_)
    except UserError as error:
        return {"why_not": str(error)}, {}
    chances = np.exp(log_chances / np.bincount(trial)[:, None])
    return {"why_not": "", "modes": modes}, {"probability": chances / chances.sum(1, keepdims=True)}
