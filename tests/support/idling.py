"""Made-up results of sessions in which doing nothing was measured."""

from dataclasses import replace

import numpy as np
from scipy import signal

from bci.scoring.rule import scored
from tests.support.events import result


def effort_row(effort, needed=1.0, **more):
    row = result(measure="effort", rule="adaptive", signal="eeg")
    return replace(scored(row, effort, (needed, needed + 1)), **more)


def watching_row(idle_effort, needed=1.0, **more):
    return result(measure="calibration", idle_effort=idle_effort, two_points_from=needed, **more)


def with_watching(values, gain=0.0):
    """Every fourth is a watching trial. The others are scored, and raised by `gain`."""
    return [
        effort_row(value + gain) if place % 4 else watching_row(value)
        for place, value in enumerate(values, 1)
    ]


def with_pauses(values, gain=0.0):
    pairs = zip(values[::2], values[1::2], strict=True)
    return [effort_row(value + gain, signal="emg", idle_effort=idle) for idle, value in pairs]


def drifting(sessions, trials, memory, seed=0):
    """(sessions, trials) of unit variance, in which each trial keeps `memory` of the last."""
    noise = np.random.default_rng(seed).standard_normal((sessions, 100 + trials))
    return signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise)[:, 100:]
