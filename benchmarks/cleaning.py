"""The cleaners on public EEG, with known artifacts added and without.

    python -m benchmarks.cleaning [PART]...

The recordings are read from the folder that IDEOMOTOR_TEST_DATA names.
"""

from functools import partial

import numpy as np

from analysis.cleaning.atar import atar
from analysis.cleaning.eyes import remove_eyes
from analysis.cleaning.movement import remove_movement
from analysis.cleaning.muscle import remove_muscle
from benchmarks.parts import few, heading, row, run, sized, timed
from tests.support import contaminated
from tests.support.contaminated import (
    EPOC,
    EYES_CLOSED,
    SUBJECTS,
    erd,
    error_left,
    in_band,
    recording,
    rms,
)

SFREQ = 128
SAMPLES = sized(None, 8 * SFREQ)  # of each run
BANDS = {"delta": (0.5, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30)}


def everything(*arguments):
    adders = (contaminated.muscle, contaminated.sway, contaminated.blinks)
    return sum(add(*arguments) for add in adders)


ARTIFACTS = {
    "EMG": (contaminated.muscle, ("muscle", "ATAR", "low-pass")),
    "EMG, a third": (partial(contaminated.muscle, size=1 / 3), ("muscle", "low-pass")),
    "blinks": (contaminated.blinks, ("eyes", "ATAR")),
    "sway": (contaminated.sway, ("movement", "ATAR")),
    "steady sway": (partial(contaminated.sway, pauses=False), ("movement",)),
    "all three": (everything, ("all", "ATAR")),
}


def cleaners(names):
    def eyes(volts, sfreq, published):
        return remove_eyes(volts, sfreq, names, published=published)

    def in_turn(volts, sfreq, published):
        volts = remove_muscle(volts, sfreq, published=published)
        volts = remove_movement(volts, sfreq, published=published)
        return eyes(volts, sfreq, published)

    found = {}
    steps = {"muscle": remove_muscle, "movement": remove_movement, "eyes": eyes, "all": in_turn}
    for name, step in steps.items():
        found[name] = partial(step, published=False)
        found[f"{name}, published"] = partial(step, published=True)
    found |= {"ATAR, 8 to 35 uV": atar, "ATAR, 100 to 300 uV": partial(atar, k1=100e-6, k2=300e-6)}
    return found | {"low-pass, 30 Hz": partial(in_band, band=(0.01, 30))}


def resting(data):
    """S007 has no run with closed eyes."""
    return [recording(data, subject, EYES_CLOSED)[0][:, :SAMPLES] for subject in few(SUBJECTS[:3])]


def error(data):
    for title, (add, wanted) in ARTIFACTS.items():
        heading(f"Error left of {title}", *few(SUBJECTS[:3]), "mean")
        pairs = [(eeg, add(data, eeg, EPOC, SFREQ)) for eeg in resting(data)]
        for name, clean in cleaners(EPOC).items():
            if name.startswith(wanted):
                left = [error_left(clean(x + a, SFREQ), x, a, SFREQ) for x, a in pairs]
                row(name, (*left, np.mean(left)), ".2f")


def harm(data):
    heading("Clean EEG: change, and power kept", "change", *BANDS, "s a minute")
    remove_movement(resting(data)[0][:, :SFREQ], SFREQ)
    for name, clean in cleaners(EPOC).items():
        found = []
        for eeg in resting(data):
            span, cleaned = timed(clean, eeg, SFREQ)
            change = rms(in_band(cleaned - eeg, SFREQ)) / rms(in_band(eeg, SFREQ))
            kept = [
                rms(in_band(cleaned, SFREQ, b)) / rms(in_band(eeg, SFREQ, b))
                for b in BANDS.values()
            ]
            found.append((change, *np.square(kept), span * 60 * SFREQ / eeg.shape[1]))
        row(name, np.mean(found, axis=0), ".2f")


def desynchronisation(data):
    names = (*EPOC, "C3", "C4")
    columns = [f"{subject} {band}" for band in ("mu", "beta") for subject in few(SUBJECTS)]
    heading("ERD at C3 and C4 in run 4, %", *columns)
    runs = [recording(data, subject, 4, names) for subject in few(SUBJECTS)]
    for name, clean in ({"as recorded": lambda volts, _: volts} | cleaners(names)).items():
        cleaned = [(clean(volts[:, :SAMPLES], SFREQ)[-2:], SFREQ, events) for volts, events in runs]
        bands = (BANDS["alpha"], BANDS["beta"])
        row(name, [erd(*one, band).mean() for band in bands for one in cleaned], ".0f")


if __name__ == "__main__":
    run(__doc__, error, harm, desynchronisation)
