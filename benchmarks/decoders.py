"""The decoders beside pyRiemann on public EEG.

    python -m benchmarks.decoders [PART]...

The recordings are read from the folder that IDEOMOTOR_TEST_DATA names.
"""

import time
from functools import partial
from itertools import product

import numpy as np
from sklearn.base import clone
from sklearn.metrics import balanced_accuracy_score, roc_auc_score
from sklearn.model_selection import RepeatedStratifiedKFold
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

from bci.decoders.bands import Band
from bci.decoders.catalogue import DECODERS, make_decoder
from bci.decoders.spatial_sign import BANDS
from benchmarks.parts import few, heading, row, run, sized
from tests.support import eegmmidb
from tests.support.eegmmidb import (
    PEER_BAND,
    SFREQ,
    crops,
    mean_auc,
    peer,
    trials,
)

SUBJECTS, TASKS = few(eegmmidb.BASELINE_SUBJECTS, 2), few(eegmmidb.BASELINE_TASKS)
PEER = "pyRiemann tangent-space"


def run_splits(found, **options):
    return few(eegmmidb.run_splits(found, **options))


ten_a_class = partial(run_splits, per_class=10, draws=10)


def contenders(names=DECODERS):
    """Name, estimator, and the band in which it needs each run filtered."""
    for name in ("csp-lda", "tangent-space"):
        if name in names:
            yield f"pyRiemann {name}", peer(name), PEER_BAND
    for name in names:
        yield name, make_decoder(name, SFREQ), None


def aucs(data, estimator, band, splitter, tasks=TASKS):
    """(subjects, tasks)."""
    found = [trials(data, *case, band=band) for case in product(SUBJECTS, tasks)]
    scores = [mean_auc(estimator, each, splitter(each)) for each in found]
    return np.reshape(scores, (-1, len(tasks)))


def compare(data, title, splitter, tasks=TASKS, names=("default", "tangent-space")):
    heading(title, *tasks, *SUBJECTS, "mean")
    for name, estimator, band in contenders(names):
        scores = aucs(data, estimator, band, splitter, tasks)
        row(name, [*scores.mean(axis=0), *scores.mean(axis=1), scores.mean()])


def accuracy(data):
    compare(data, "AUC, leaving one run out", run_splits, names=DECODERS)
    compare(data, "AUC with 10 trials a class", ten_a_class)


def held_out(data):
    """Recordings and classes that took no part in designing the default."""
    tasks = ("fists/rest", "fists/feet")
    compare(data, "Held-out tasks, leaving one run out", run_splits, tasks)
    compare(data, "Held-out tasks with 10 trials a class", ten_a_class, tasks)
    # These have one run each, so the folds lie within it.
    folds = RepeatedStratifiedKFold(n_splits=3, n_repeats=sized(10, 1), random_state=0)
    cases = {
        "S007, imagined": [("S007", task, None) for task in few(eegmmidb.TASKS)],
        "Executed fists": list(product((*SUBJECTS, "S007"), TASKS[:2], [(3,)])),
    }
    for title, group in cases.items():
        names = [task if runs is None else f"{who} {task[:4]}" for who, task, runs in group]
        heading(f"{title}: AUC of three folds within a run", *names, "mean")
        for name, estimator, band in contenders(("default", "tangent-space")):
            found = [trials(data, who, task, runs=runs, band=band) for who, task, runs in group]
            scores = [mean_auc(estimator, f, folds.split(f.epochs, f.labels)) for f in found]
            row(name, [*scores, np.mean(scores)])


def selection(data):
    """The default's settings chosen on two subjects, and scored on the third."""
    banks = {"broad": BANDS[:1], "halves": (BANDS[0], (8, 14), (14, 32)), "cores": BANDS}
    grid = list(few(product(banks, (1.0, None), (0.0, 1.0)), 2))
    splitters = {"all trials": run_splits, "10 a class": partial(ten_a_class, draws=4)}
    heading("Candidates: bands, diagonal, sharpening", *splitters)

    def by_subject(estimator, band=None):
        return np.array([aucs(data, estimator, band, s).mean(axis=1) for s in splitters.values()])

    scores = []
    for bands, diagonal, sharpening in grid:
        settings = {"bands": banks[bands], "diagonal": diagonal, "sharpening": sharpening}
        scores.append(by_subject(make_decoder("default", SFREQ).set_params(**settings)))
        row(f"{bands}, {diagonal}, {sharpening}", scores[-1].mean(axis=1))
    nested = []
    for index, subject in enumerate(SUBJECTS):
        best = np.delete(scores, index, axis=2).mean(axis=(1, 2)).argmax()
        nested.append(scores[best][:, index])
        row(f"{subject} gets candidate {best + 1}", nested[-1])
    row("nested mean", np.mean(nested, axis=0))
    row(PEER, by_subject(peer("tangent-space"), PEER_BAND).mean(axis=1))


def chance(data):
    heading("AUC with labels shuffled within each run", "mean", "its error")
    random = np.random.default_rng(0)
    for name in DECODERS:
        scores = []
        for case in [*product(SUBJECTS, TASKS)] * sized(4, 1):
            found = trials(data, *case)
            for number in np.unique(found.runs):
                found.labels[found.runs == number] = random.permutation(
                    found.labels[found.runs == number]
                )
            scores.append(mean_auc(make_decoder(name, SFREQ), found, run_splits(found)))
        row(name, [np.mean(scores), np.std(scores, ddof=1) / np.sqrt(len(scores))])


def fitted_on_crops(data, estimator, channels=eegmmidb.SENSORIMOTOR):
    """For each run left out: the estimator fitted as in a session, and that run's trials."""
    for case in few(product(SUBJECTS, TASKS)):
        found = trials(data, *case, channels=channels)
        for train, test in run_splits(found):
            windows, trial = crops(found.epochs[train])
            groups = {} if isinstance(estimator, Pipeline) else {"groups": trial}
            fitted = clone(estimator).fit(windows, found.labels[train][trial], **groups)
            yield fitted, found.epochs[test], found.labels[test]


def window_scores(decide, epochs, labels):
    windows, trial = crops(epochs)
    decisions, truth = decide(windows), labels[trial]
    return roc_auc_score(truth, decisions), balanced_accuracy_score(truth, decisions > 0)


def windows(data):
    heading("Windows of 1.5 s, on 19 and 64 channels", "19: AUC", "accuracy", "64: AUC", "accuracy")
    filtered_peer = make_pipeline(
        FunctionTransformer(Band(*PEER_BAND, SFREQ)), peer("tangent-space")
    )
    estimators = {PEER: filtered_peer} | {name: make_decoder(name, SFREQ) for name in DECODERS}
    for name, estimator in estimators.items():
        means = []
        for channels in few((eegmmidb.SENSORIMOTOR, None)):
            folds = fitted_on_crops(data, estimator, channels)
            means += [*np.mean([window_scores(f.decision_function, *t) for f, *t in folds], axis=0)]
        row(name, means)


def new_days(random, epochs):
    """Matrices, (channels, channels), that stand for a cap put on again."""
    size = epochs.shape[1]
    # Each electrode slips toward one of the three that resemble it most.
    alike = np.argsort(-np.corrcoef(np.hstack(np.diff(epochs))), axis=1)[:, 1:4]
    toward = np.eye(size)[alike[np.arange(size), random.integers(3, size=size)]]
    return {
        "unchanged": np.eye(size),
        "gains": np.diag(np.exp(0.2 * random.standard_normal(size))),
        "slipped": 0.7 * np.eye(size) + 0.3 * toward,
    }


def recentring(data):
    """Recentres on the first four trials a class of the run left out, and tests on the others."""
    columns = [c for day in ("unchanged", "gains", "slipped") for c in (day, "accuracy")]
    heading("AUC and balanced accuracy of 1.5 s windows on a new day", *columns)
    for name in DECODERS:
        random = np.random.default_rng(0)
        stored, recentred = [], []
        for fitted, epochs, labels in fitted_on_crops(data, make_decoder(name, SFREQ)):
            first = np.concatenate([np.flatnonzero(labels == c)[:4] for c in (0, 1)])
            later = np.setdiff1d(np.arange(len(labels)), first)
            for mixing in new_days(random, epochs).values():
                model, today = fitted.export(), mixing @ epochs
                moved = model.recentred(crops(today[first])[0])
                stored.append(window_scores(model.decision, today[later], labels[later]))
                recentred.append(window_scores(moved.decision, today[later], labels[later]))
        row(name, np.reshape(stored, (-1, len(columns))).mean(axis=0))
        row("  recentred", np.reshape(recentred, (-1, len(columns))).mean(axis=0))


def milliseconds(action, repeats):
    spans = []
    for _ in few(range(repeats)):
        start = time.perf_counter()
        action()
        spans.append(time.perf_counter() - start)
    return 1000 * np.median(spans)


def speed(_):
    """Fits on 40 trials of 7 crops. 199 Hz is the worst rate of a session: 200 Hz is thinned."""
    trial = np.arange(280) // 7
    heading("Median ms, on 16 and 76 channels", "16: fit", "decision", "76: fit", "decision")
    for sfreq, name in product(few((150, 199)), DECODERS):
        spans = []
        for size in few((16, 76)):
            noise = np.random.default_rng(0).normal(0, 1e-5, (len(trial), size, round(1.5 * sfreq)))
            decoder = make_decoder(name, sfreq)
            spans.append(milliseconds(partial(decoder.fit, noise, trial % 2, trial), 3))
            spans.append(milliseconds(partial(decoder.export().decision, noise[:1]), 300))
        row(f"{name}, {sfreq} Hz", spans, ".2f")


if __name__ == "__main__":
    run(__doc__, accuracy, held_out, selection, chance, windows, recentring, speed)
