"""MEMD beside pysdkit on public EEG.

    python -m benchmarks.memd [PART]...

The recordings are read from the folder that IDEOMOTOR_TEST_DATA names.
"""

import time
from unittest import mock

import numpy as np

from analysis.kernels.memd import memd, memd_batch
from analysis.kernels.running import thread_count
from benchmarks.parts import few, heading, row, run, sized, timed
from tests.support.contaminated import SUBJECTS, epochs, recording
from tests.support.eegmmidb import SENSORIMOTOR

LI_EPOCHS = 11_000
EQUAL = 1e-8  # of a mode's peak


def peer(microvolts):
    from pysdkit import MEMD

    return MEMD(n_dir=64, stop_vec=(0.075, 0.75, 0.075))(microvolts).swapaxes(1, 2)


def compared(data):
    for subject in few(SUBJECTS):
        for index in few((2, 12, 22)):
            epoch = 1e6 * epochs(data, subject)[index]
            yield f"{subject}, epoch {index}", sized(epoch, epoch[:3, :64])


def equal_modes(ours, theirs):
    pairs = zip(ours, theirs, strict=False)
    equal = [np.abs(a - b).max() < EQUAL * np.abs(a).max() for a, b in pairs]
    return [*equal, False].index(False)


def speed(data):
    heading("14 x 512, one thread", "ours, ms", "pysdkit, ms", "ratio", "modes", "equal")
    memd(epochs(data, SUBJECTS[0])[0])
    spans = []
    for name, epoch in compared(data):
        # Before and after, as the machine's load may change while pysdkit works.
        ours = [timed(memd, epoch)[0] for _ in range(10)]
        theirs, expected = timed(peer, epoch)
        ours += [timed(memd, epoch)[0] for _ in range(10)]
        spans.append((1e3 * np.mean(ours), 1e3 * theirs))
        modes = memd(epoch)
        equal = equal_modes(modes, expected)
        row(name, (*spans[-1], theirs / np.mean(ours), len(modes), equal), ".1f")
        if equal < len(modes):
            print(f"  with its projections raised, {equal_modes(modes, raised_peer(epoch))} equal")
    ours, theirs = np.mean(spans, axis=0)
    row("mean", (ours, theirs, theirs / ours), ".1f")


def raised_peer(microvolts):
    """pysdkit sees no extrema in a projection that lies wholly below 1e-5. Here none does."""
    from pysdkit._emd import memd as module

    peaks = module.local_peaks
    with mock.patch.object(module, "local_peaks", lambda x: peaks(x - x.min() + 1)):
        return peer(microvolts)


def length(data):
    heading("14 channels at 128 Hz", "us a sample", "modes", "us a mode")
    runs = [recording(data, subject, run)[0] for subject in SUBJECTS[:3] for run in (4, 8, 12)]
    volts = np.hstack(runs)[:, : 2**17]
    memd(volts[:, :512])
    for n_times, every in few(((2**9, 8), (2**12, 4), (2**15, 2), (2**17, 1))):
        pieces = np.split(volts, 2**17 // n_times, axis=1)[::every]
        span, n_modes = np.mean([timed(lambda x: len(memd(x)), x) for x in few(pieces)], axis=0)
        each = 1e6 * span / n_times
        row(f"{n_times} samples", (each, n_modes, each / n_modes), ".1f")


def batch(data):
    heading(f"A batch on {thread_count()} threads", "epochs", "CPU, ms", "clock, ms", "11,000, min")
    tao = (*SENSORIMOTOR, "F3", "Fz", "F4", "FCz", "CPz", "P3", "Pz", "P4", "T7", "T8", "Oz")
    wide = recording(data, SUBJECTS[0], 4, tao, 1000)[0][:, :60_000]
    for name, signals, n_modes in (
        (
            "14 x 512, all modes",
            np.concatenate([epochs(data, subject) for subject in SUBJECTS]),
            16,
        ),
        ("30 x 2000, 7 modes", np.stack(np.split(wide, 30, axis=1)), 7),
    ):
        signals = sized(signals, signals[:2])
        memd_batch(signals[:2], n_modes)
        clock, (cpu, _) = timed(timed, memd_batch, signals, n_modes, clock=time.perf_counter)
        each = np.array([cpu, clock]) / len(signals)
        row(name, (len(signals), *1e3 * each, LI_EPOCHS * each[1] / 60), ".1f")


if __name__ == "__main__":
    run(__doc__, speed, length, batch)
