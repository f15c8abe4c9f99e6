"""Feeding the engine by hand, with EMG of a known size."""

import numpy as np
from scipy import signal

from bci.engine import Engine
from bci.setup import Setup
from foundation.events import Event
from foundation.montage import match_channels
from foundation.signals import Channel, Chunk, Stream
from protocols.schema import Scoring, Signals
from tests.support.events import trial_cue

RATE = 1200
SIGNALS = Signals(emg="FPL FCR")
STREAM = Stream("emg", "EMG", RATE, tuple(Channel(n, "EMG", "uV") for n in SIGNALS.emg_channels))

# Lin et al. 2023, Table II, in µV: healthy rest, affected rest, healthy fist, affected fist.
TABLE_II = {
    1: (2.57045, 2.44095, 487.0497, 71.9314),
    2: (36.53575, 3.9912, 133.1249, 46.0437),
    3: (2.6258, 18.8543, 68.1234, 17.4232),
    4: (19.10965, 3.63545, 109.2364, 65.3202),
    5: (3.6183, 3.45115, 70.3016, 11.4072),
    6: (6.2528, 11.6316, 132.9792, 10.38),
    7: (6.8584, 9.54495, 63.5097, 14.0948),
    8: (12.2878, 8.21005, 63.5121, 17.1509),
}


def _a_second_of_muscle():
    hertz = np.fft.rfftfreq(RATE, 1 / RATE)
    shape = signal.freqs(*signal.butter(2, (30, 200), "bandpass", analog=True), hertz)[1]
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(len(hertz)))
    values = np.fft.irfft(shape * phases)
    return values / values.std()


# The published rule takes any signal for muscle, and its filter passes this tone whole.
CARRIERS = {
    "published": np.sqrt(2) * np.sin(2 * np.pi * 225 * np.arange(RATE) / RATE),
    "adaptive": _a_second_of_muscle(),
}


class Bench:
    """A patient whose left side is affected. Each trial lasts 4 s, and its last 3 are measured."""

    def __init__(self, **scoring):
        montage = match_channels([STREAM])
        self.engine = Engine(
            Setup("simulated", "left", (50.0,), montage, SIGNALS, Scoring(**scoring))
        )
        self.events = []
        self._trials = 0

    def trial(self, measure, healthy, affected, side="both", spoil=lambda samples: samples):
        start, self._trials = 4.0 * self._trials, self._trials + 1
        cue = trial_cue(
            trial=self._trials,
            onset=start,
            measure=measure,
            side=side,
            windows=[(start + 1, start + 4)],
            ends=start + 4,
            ends_block=measure == "strength" and side == "left",
            may_repeat=True,
            repeats_left=2,
        )
        self.events += self.engine.feed(Event(start, cue))
        times = start + np.arange(4 * RATE) / RATE
        # The two muscles differ, so that a side's strength must be the mean of their RMS.
        sizes = np.array([0.5 * affected, 1.5 * affected, 1.2 * healthy, 0.8 * healthy])
        carrier = np.tile(CARRIERS[self.engine.setup.scoring.rule], 4)[:, None]
        mains = np.sqrt(2) * np.sin(2 * np.pi * 50 * times)[:, None]
        samples = spoil(carrier * sizes + 300 * mains + 20_000)
        self.events += self.engine.feed(Chunk(0, samples, times[: len(samples)]))
        return self.engine.results[-1].stored()

    def assess(self, healthy_rest, affected_rest, healthy_fist, affected_fist):
        self.trial(None, healthy_rest, affected_rest)
        self.trial("rest", healthy_rest, affected_rest)
        self.trial("strength", healthy_fist, affected_rest, "right")
        self.trial("strength", healthy_rest, affected_fist, "left")
        return self
