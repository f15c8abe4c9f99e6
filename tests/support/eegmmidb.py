"""Two-class tasks from the EEG Motor Movement/Imagery Dataset (Schalk et al. 2004).

With them, the pyRiemann pipelines that our decoders are compared with.
"""

from functools import cache
from typing import NamedTuple

import mne
import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from scipy import signal
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline

SFREQ = 160.0
SENSORIMOTOR = (
    *(f"{row}{column}" for row in ("FC", "C", "CP") for column in (5, 3, 1, 2, 4, 6)),
    "Cz",
)
SPAN = (0.5, 3.5)  # s after the cue
# The runs of a task, and the class of each of its events.
TASKS = {
    "hand/rest": ((4, 8, 12), {"T0": 0, "T1": 1, "T2": 1}),
    "left/right": ((4, 8, 12), {"T1": 0, "T2": 1}),
    "feet/rest": ((6, 10, 14), {"T0": 0, "T2": 1}),
    "fists/rest": ((6, 10, 14), {"T0": 0, "T1": 1}),
    "fists/feet": ((6, 10, 14), {"T1": 0, "T2": 1}),
}
BASELINE_TASKS = ("hand/rest", "left/right", "feet/rest")
BASELINE_SUBJECTS = ("S001", "S003", "S004")
PEER_BAND = (8, 32)  # Hz


class Trials(NamedTuple):
    epochs: np.ndarray  # (trials, channels, times), in volts
    labels: np.ndarray
    runs: np.ndarray


def path_of(data, subject, run):
    return data / "eegmmidb" / subject / f"{subject}R{run:02}.edf"


@cache
def _read(path, channels):
    raw = mne.io.read_raw_edf(path, verbose="error")
    names = [name.strip(".").casefold() for name in raw.ch_names]
    picks = None if channels is None else [names.index(name.casefold()) for name in channels]
    return raw.get_data(picks), raw.annotations


def trials(data, subject, task, *, channels=SENSORIMOTOR, runs=None, band=None):
    """The trials of those runs that are there. `band` filters each whole run first, causally."""
    usual_runs, classes = TASKS[task]
    length = round((SPAN[1] - SPAN[0]) * SFREQ)
    rows = []
    for run in runs or usual_runs:
        if not path_of(data, subject, run).exists():
            continue
        values, events = _read(path_of(data, subject, run), channels)
        end = np.flatnonzero(values.any(axis=0))[-1] + 1  # many runs end in zeros
        if band:
            values = signal.sosfilt(
                signal.butter(4, band, "bandpass", fs=SFREQ, output="sos"), values
            )
        for onset, name in zip(events.onset, events.description, strict=True):
            first = round((onset + SPAN[0]) * SFREQ)
            if name in classes and first + length <= end:
                rows.append((values[:, first : first + length], classes[name], run))
    return Trials(*map(np.array, zip(*rows, strict=True)))


def crops(epochs, *, seconds=1.5, hop=0.5):
    """Overlapping windows, as a session cuts them, and the index of each one's trial."""
    views = np.lib.stride_tricks.sliding_window_view(epochs, round(seconds * SFREQ), axis=-1)
    views = views[:, :, :: round(hop * SFREQ)].swapaxes(1, 2)
    return np.concatenate(views), np.repeat(np.arange(len(epochs)), views.shape[1])


def peer(name):
    """A pyRiemann pipeline for epochs that are already filtered."""
    if name == "csp-lda":
        return make_pipeline(Covariances("scm"), CSP(6), LinearDiscriminantAnalysis())
    return make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())


def run_splits(found, *, per_class=None, draws=1):
    """Leave one run out. With `per_class`, train on seeded draws of that many trials a class."""
    random = np.random.default_rng(1)
    for run in np.unique(found.runs):
        train, test = np.flatnonzero(found.runs != run), np.flatnonzero(found.runs == run)
        if per_class is None:
            yield train, test
            continue
        for _ in range(draws):
            drawn = [random.permutation(train[found.labels[train] == c]) for c in (0, 1)]
            yield np.concatenate([rows[:per_class] for rows in drawn]), test


def mean_auc(estimator, found, splits):
    aucs = []
    for train, test in splits:
        fitted = clone(estimator).fit(found.epochs[train], found.labels[train])
        aucs.append(roc_auc_score(found.labels[test], fitted.decision_function(found.epochs[test])))
    return np.mean(aucs)
