"""Real contractions that begin within their recording, and when they do."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import signal

from bci.emg.assessment import Assessment
from bci.engine import Engine
from bci.scoring.effort import Scale
from foundation.channels import SIDES
from foundation.events import Event
from foundation.signals import Chunk
from tests.support.events import phase_cue, trial_cue
from tests.support.forearms import NAMES, armband, setup_for

RATE, CUE = 1000, 3.5
PAIRS = ([0, 3], [5, 8], [4, 7], [6, 9])


@dataclass
class Onset:
    microvolts: np.ndarray  # (times, 4): rest up to the cue, then the take. The left arm works.
    at: float  # seconds
    assessment: Assessment

    def engine_at_the_cue(self, zero=0.0):
        """With the pause behind it, and a driven trial open. `zero` is when the signal began."""
        engine = Engine(setup_for("left", RATE, (60.0,), assessment=self.assessment))
        cue, count = zero + CUE, round(CUE * RATE)
        engine.feed(Event(zero, phase_cue(due=zero)))
        engine.feed(Chunk(0, self.microvolts[:count], zero + np.arange(count) / RATE))
        engine.feed(Event(cue, trial_cue(measure="effort", ends=cue + 9, driven=[(cue, cue + 9)])))
        engine.feed(Event(cue, phase_cue(due=cue, patient="tries")))
        return engine


def onset_in(take, rest):
    """After Hodges and Bui 1996: from when the envelope stays 3 SD above rest, with no delay.

    None if the take does not begin at rest.
    """
    sections = signal.butter(4, (70, 450), "bandpass", fs=RATE, output="sos")
    take, rest = (signal.sosfiltfilt(sections, part) ** 2 for part in (take, rest))
    level, quiet = (
        np.sqrt(np.convolve((part / rest.mean(1)[:, None]).mean(0), np.ones(50) / 50, mode))
        for part, mode in ((take, "same"), (rest, "valid"))
    )
    above = level[:1500] > quiet.mean() + 3 * quiet.std()
    lasting = np.flatnonzero(np.convolve(above, np.ones(100), "valid") == 100)
    at_rest = len(lasting) and lasting[0] > 200 and level[25:200].mean() < 1.25
    return lasting[0] / RATE if at_rest else None


def real_onsets(data, people=(1, 2, 3)):
    for person, part, gesture, number, pair in product(
        people, ("train", "test"), (7, 8), range(4), PAIRS
    ):
        take = armband(data, person, gesture, part)[number][pair]
        rest = armband(data, person, 0, part)[number][pair, -round(CUE * RATE) :]
        if at := onset_in(take, rest):
            works = np.hstack([rest, take[:, :2500]]).T
            quiet, full = (1e-6 * values.std(axis=1) for values in (rest, take[:, 1500:]))
            scale = Scale(quiet.mean(), 1.2 * quiet.mean(), (quiet + full).mean())
            sizes = (dict(zip(NAMES, [*v, *v], strict=True)) for v in (quiet, quiet + full))
            assessment = Assessment(*sizes, dict.fromkeys(SIDES, scale), (20, 450))
            yield Onset(np.hstack([works, np.resize(rest.T, works.shape)]), CUE + at, assessment)
