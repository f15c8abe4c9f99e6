"""Every decoder on public EEG, leaving one run out.

    python -m benchmarks.classifiers [--all] [--again] [DECODER]...

The recordings are read from the folder that IDEOMOTOR_TEST_DATA names. Each fit's predictions are
kept in the cache folder, so a stopped run goes on where it was.
"""

import argparse
import hashlib
import json
import time
from functools import cache

import numba
import numpy as np
import torch
from sklearn.metrics import balanced_accuracy_score, roc_auc_score
from threadpoolctl import threadpool_limits

from analysis.classifiers.catalogue import CLASSIFIERS, make_classifier
from benchmarks.parts import TINY, few, public_data, sized
from foundation.folders import cache_folder
from foundation.text_files import write_json
from tests.support.eegmmidb import (
    BASELINE_SUBJECTS,
    PEER_BAND,
    SFREQ,
    run_splits,
    trials,
)

# Each row's decoder and options. The extra one gives a network the band of the live decoders.
ROWS = {name: (name, {}) for name in CLASSIFIERS} | {"eegnet-8-32": ("eegnet", {"band": PEER_BAND})}
SLOW = ("bilstm", "cnn-2d")  # on both tasks, these two would take longer than all the rest
SMALLEST_TASK = "left/right"
TASKS = sized(("hand/rest", SMALLEST_TASK), (SMALLEST_TASK,))
SHUFFLES = sized(20_000, 20)


@cache
def modes(data, subject, task):
    return make_classifier("memd-csp", SFREQ).decompose(trials(data, subject, task).epochs)


def folds(data, task):
    for subject in few(BASELINE_SUBJECTS):
        found = trials(data, subject, task)
        for train, test in few(run_splits(found)):
            yield subject, found, train, test


def mean_of_subjects(data, task, scores):
    """(folds, ...) -> (...). Every subject counts the same, although one lacks a run."""
    subjects = [subject for subject, *_ in folds(data, task)]
    return np.average(scores, axis=0, weights=[1 / subjects.count(each) for each in subjects])


def outcomes(data, row, task, again):
    """For each subject and run left out: its labels, their log odds, and the fit's CPU seconds."""
    name, options = ROWS[row]
    for subject, found, train, test in folds(data, task):
        decoder = make_classifier(name, SFREQ, **options)
        if TINY and "max_epochs" in decoder.get_params():
            decoder.set_params(max_epochs=1)
        key = json.dumps([name, decoder.get_params(), subject, task, test.tolist()])
        path = cache_folder() / "benchmarks" / f"{hashlib.sha256(key.encode()).hexdigest()}.json"
        if again or not path.exists():
            inputs = modes(data, subject, task) if decoder.uses_modes else found.epochs
            start = time.process_time()
            decoder.fit(inputs[train], found.labels[train])
            seconds = time.process_time() - start
            odds = decoder.decision_function(inputs[test]).tolist()
            path.parent.mkdir(parents=True, exist_ok=True)
            write_json(path, {"odds": odds, "seconds": seconds})
        kept = json.loads(path.read_text(encoding="utf-8"))
        yield found.labels[test], np.array(kept["odds"]), kept["seconds"]


def chance_limits(data, task):
    """The mean AUC and balanced accuracy that guessing exceeds once in twenty."""
    random, scores = np.random.default_rng(0), []
    for _, found, _, test in folds(data, task):
        guesses = random.standard_normal((SHUFFLES, len(test)))
        low, high = (guesses[:, found.labels[test] == label] for label in (0, 1))
        auc = (high[:, :, None] > low[:, None]).mean(axis=(1, 2))
        scores.append([auc, ((low <= 0).mean(axis=1) + (high > 0).mean(axis=1)) / 2])
    return np.quantile(mean_of_subjects(data, task, scores), 0.95, axis=-1)


def show(name, cells):
    print(f"{name:16}" + "".join(f"{cell:>16}" for cell in cells), flush=True)


def compare(data, rows, *, everything, again):
    print(f"Mean AUC / balanced accuracy, and the CPU seconds of one fit on {SMALLEST_TASK}")
    show("", [*TASKS, "seconds"])
    show("chance limit", ["{:.3f} / {:.3f}".format(*chance_limits(data, t)) for t in TASKS])
    total = 0.0
    for row in sorted(rows, key=SLOW.__contains__):
        cells, usual = dict.fromkeys(TASKS, "not run"), {}
        for task in TASKS if everything or row not in SLOW else [SMALLEST_TASK]:
            labels, odds, seconds = zip(*outcomes(data, row, task, again), strict=True)
            scores = [
                (roc_auc_score(truth, each), balanced_accuracy_score(truth, each > 0))
                for truth, each in zip(labels, odds, strict=True)
            ]
            cells[task] = "{:.3f} / {:.3f}".format(*mean_of_subjects(data, task, scores))
            usual[task], total = np.median(seconds), total + sum(seconds)
        show(row, [*cells.values(), f"{usual[SMALLEST_TASK]:.2f}"])
    print(f"All fits took {total / 60:.1f} CPU minutes, without MEMD.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rows", nargs="*", metavar="DECODER", help=f"of: {', '.join(ROWS)}")
    parser.add_argument("--all", action="store_true", help=f"both tasks for {' and '.join(SLOW)}")
    parser.add_argument("--again", action="store_true", help="fit anew, as after a change of code")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"there is no decoder {', '.join(unknown)}; choose from {', '.join(ROWS)}")
    data = public_data()
    numba.set_num_threads(1)
    torch.set_num_threads(1)
    with threadpool_limits(1):
        compare(
            data, arguments.rows or ROWS, everything=arguments.all, again=arguments.again or TINY
        )


if __name__ == "__main__":
    main()
