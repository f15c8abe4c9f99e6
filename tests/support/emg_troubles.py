"""Ordinary trouble with EMG leads. Each takes `Forearms` and their clean signal, in µV."""

import numpy as np


def click(seconds):
    return 1.0 * (seconds < 0.002)


def pop(seconds):
    return np.exp(-seconds / 0.03)


def heartbeat(seconds):
    moment = (seconds - 0.05) / 0.01
    return (1 - moment**2) * np.exp(-(moment**2) / 2)


def _one(arms):
    return arms.lead(arms.weak_names[0])


CROSSED_PAIR = [2, 1, 0, 3]

# By name: the cause that the therapist must be told, and the trouble.
TROUBLES = {
    "tone of 12 µV": ("raised tone", lambda a, x: x + 12 * a.weak * a.later * a.muscle(8)),
    "a lead turns noisy": ("noise", lambda a, x: x + 20 * _one(a) * a.later * a.noise()),
    "a lead is always noisy": ("noise", lambda a, x: x + 50 * _one(a) * a.noise()),
    "a lead is noisy in shots": ("noise", lambda a, x: x + 30 * _one(a) * a.shots * a.noise()),
    "sway of 300 µV in shots": ("cable movement", lambda a, x: x + 300 * a.shots * a.sway()),
    "drifting hum of 1 mV": ("hum at 60 Hz", lambda a, x: x + 1000 * a.hum(60, 3, drift=0.1)),
    "a motor in shots": ("hum at 83 Hz", lambda a, x: x + 100 * a.shots * a.hum(83, 2)),
    "clicks in shots": ("spikes", lambda a, x: x + 800 * a.shots * a.spikes(6, click)),
    "pops in shots": ("spikes", lambda a, x: x + 800 * a.shots * a.spikes(3, pop)),
    "a heartbeat": ("spikes", lambda a, x: x + 300 * a.spikes(1.5, heartbeat)),
    "clipping at 100 µV": ("clipping", lambda a, x: np.clip(x, -100, 100)),
    "a lead goes flat": ("flat signal", lambda a, x: x * ~(_one(a) & a.later)),
    "a pair is crossed": ("signal from the other arm", lambda a, x: x[CROSSED_PAIR]),
    "a pair gets crossed": (
        "signal from the other arm",
        lambda a, x: np.where(a.later, x[CROSSED_PAIR], x),
    ),
}
