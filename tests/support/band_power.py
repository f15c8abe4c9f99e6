"""How much mu and beta power vary, measured alike in real people and in the simulated patient."""

from typing import NamedTuple

import mne
import numpy as np
from scipy import signal

from devices.amplifiers.catalogue import SourceSetup
from devices.amplifiers.simulated.source import SimulatedSource
from devices.rig import SimulatedPatient
from foundation.clock import VirtualClock
from foundation.events import Event
from tests.support.events import phase_cue, trial_cue

SFREQ = 160
CAP = [f"{row}{column}" for row in ("FC", "C", "CP") for column in (5, 3, 1, "z", 2, 4, 6)]
SITES = [CAP.index(name) for name in ("C3", "Cz", "C4")]
BANDS = {"mu": (8, 13), "beta": (14, 30)}
RUNS = (4, 6, 8, 10, 12, 14)
RUN_SECONDS = 125  # the runs with odd numbers lie between them, and are as long
FIGURES = ("spread at rest", "spread in imagery", "drift", "C3 with C4", "fall in imagery")
TASKS = (  # limb, side, and the site over its cortex: of runs 4, 8 and 12, then of the others
    {"T1": ("hand", "left", 2), "T2": ("hand", "right", 0)},
    {"T1": ("hand", "both", 0), "T2": ("leg", "both", 1)},
)


class Run(NamedTuple):
    cues: np.ndarray  # T0 for rest, T1 or T2
    power: np.ndarray  # (trials, bands, sites), in dB


def complete_people(data):
    folders = sorted((data / "eegmmidb-motor").glob("S*"))
    return [
        f for f in folders if all((f / f"{f.name}R{run:02}.edf").exists() for run in (1, *RUNS))
    ]


def _measure(eeg, onsets, cues):
    """From 0.5 to 3.5 s after each cue, against the average of the cap."""
    local = eeg[SITES] - eeg.mean(axis=0)
    starts = np.round((np.asarray(onsets) + 0.5) * SFREQ).astype(int)
    epochs = np.array([local[:, start : start + 3 * SFREQ] for start in starts])
    hertz, density = signal.welch(epochs, SFREQ, nperseg=SFREQ)
    power = [density[..., (hertz >= a) & (hertz <= b)].sum(axis=-1) for a, b in BANDS.values()]
    return Run(np.array(list(cues)), 10 * np.log10(np.stack(power, axis=1)))


def real_runs(folder):
    runs = []
    for run in RUNS:
        raw = mne.io.read_raw_edf(folder / f"{folder.name}R{run:02}.edf", verbose="error")
        names = [name.strip(".").casefold() for name in raw.ch_names]
        eeg = raw.get_data([names.index(name.casefold()) for name in CAP])
        runs.append(_measure(eeg, raw.annotations.onset, raw.annotations.description))
    return runs


def simulated_runs(seed, **settings):
    """The same tasks at the same pace, with nothing to watch."""
    patient = SimulatedPatient(eeg_rate=f"{SFREQ} Hz", **settings)
    source = SimulatedSource(patient, SourceSetup(VirtualClock(), CAP, (), "left", seed), mains=60)
    onsets, cues = 4.15 * np.arange(30), (["T0", "T1", "T0", "T2"] * 8)[:30]
    runs = []
    for index in range(len(RUNS)):
        start = 2 * index * RUN_SECONDS
        source.read(start)
        for onset, cue in zip(start + onsets, cues, strict=True):
            limb, side, _ = TASKS[index % 2].get(cue, (None, "both", None))
            phase = {"patient": "imagines" if limb else "rests", "limb": limb, "side": side}
            source.follow(Event(onset, trial_cue()))
            source.follow(Event(onset, phase_cue(due=onset, duration=4.15, **phase)))
        runs.append(_measure(source.read(start + RUN_SECONDS)[0].samples.T, onsets, cues))
    return runs


def figures(runs):
    """(FIGURES, bands) of one person. All but the correlation are in dB.

    Spread is the standard deviation between like trials of one run. Drift is that between the
    runs' means at rest, less what the spread alone would give them.
    """
    rests = [run.power[run.cues == "T0"] for run in runs]
    at_rest = np.mean([rest.var(axis=0, ddof=1) for rest in rests], axis=(0, 2))
    imagery, falls = [], []
    for index, (run, rest) in enumerate(zip(runs, rests, strict=True)):
        for cue, (_, _, site) in TASKS[index % 2].items():
            trials = run.power[run.cues == cue]
            imagery.append(trials.var(axis=0, ddof=1).mean(axis=1))
            falls.append((rest.mean(axis=0) - trials.mean(axis=0))[:, site])
    between = np.var([rest.mean(axis=0) for rest in rests], axis=0, ddof=1).mean(axis=1)
    drift = np.sqrt(np.maximum(0, between - at_rest / len(rests[0])))
    changes = np.concatenate([rest - rest.mean(axis=0) for rest in rests])
    together = [np.corrcoef(band[:, 0], band[:, 2])[0, 1] for band in changes.swapaxes(0, 1)]
    spreads = np.sqrt([at_rest, np.mean(imagery, axis=0)])
    return np.array([*spreads, drift, together, np.mean(falls, axis=0)])
