"""Sample and permutation entropy beside antropy on public EEG, on one thread.

    python -m benchmarks.entropy

The recordings are read from the folder that IDEOMOTOR_TEST_DATA names.
"""

import math
from functools import partial

import antropy
import numba
import numpy as np

from analysis.kernels.entropy import disalignment, permutation_entropy, sample_entropy
from benchmarks.parts import few, heading, row, run, sized, timed
from tests.support.contaminated import SUBJECTS, epochs, in_band


def each(measure, rows):
    return np.array([measure(one) for one in rows])


def speed(data):
    numba.set_num_threads(1)
    short = np.concatenate([epochs(data, subject) for subject in SUBJECTS])
    long = np.hstack(list(short)).reshape(-1, 4096).copy()
    short = short.reshape(-1, 512)[: sized(None, 4)]
    alpha = np.ascontiguousarray(in_band(short, 128, (8, 13)))
    their_sample = partial(each, antropy.sample_entropy)
    cases = [
        ("sample, 512", sample_entropy, their_sample, short, 1),
        ("sample, 512, alpha band", sample_entropy, their_sample, alpha, 1),
        ("sample, 4096", sample_entropy, their_sample, long[: sized(30, 1)], 1),
    ]
    for order in (3, 4, 5):
        theirs = partial(antropy.perm_entropy, order=order)
        ours = partial(permutation_entropy, order=order)
        cases.append(
            (f"permutation {order}, row by row", ours, partial(each, theirs), short, math.log(2))
        )
        if order < 5:  # antropy takes no batch beyond
            cases.append((f"permutation {order}, as a batch", ours, theirs, short, math.log(2)))
    heading("Microseconds a signal", "ours", "antropy", "ratio", "difference")
    for name, ours, theirs, rows, to_nats in cases:
        difference = np.abs(ours(rows) - to_nats * theirs(rows)).max()
        spans = [[timed(measure, rows)[0] for measure in (ours, theirs)] for _ in few(range(7))]
        mine, peer = 1e6 * np.median(spans, axis=0) / len(rows)
        row(name, (mine, peer, peer / mine, difference), ".3g")
    disalignment(short[0], short[1])
    row(
        "disalignment, 512",
        [1e6 * timed(disalignment, short[1:], short[:-1])[0] / len(short)],
        ".3g",
    )
    print(f"\nMean permutation entropy from 8 to 13 Hz: {permutation_entropy(alpha).mean():.3f}")


if __name__ == "__main__":
    run(__doc__, speed)
