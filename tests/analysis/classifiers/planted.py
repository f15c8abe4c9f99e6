"""Simulated EEG in which the class decides which channel carries a rhythm, and quick fits on it."""

from functools import cache

import numpy as np

import ideomotor
from analysis.classifiers.catalogue import CLASSIFIERS
from bci.decoders.catalogue import DECODERS

SFREQ = 128
CH_NAMES = ("C3", "Cz", "C4")
NETWORKS = [name for name, entry in CLASSIFIERS.items() if entry.is_network]
OFFLINE = [name for name in CLASSIFIERS if name not in DECODERS]


def planted(per_class, *, n_classes=2, n_channels=3, sfreq=SFREQ, seconds=1.0, seed=0):
    """(trials, channels, times) in volts, on offsets and mains, and the classes' numbers.

    The rhythm's phase is random, so only its power tells the class.
    """
    random = np.random.default_rng(seed)
    labels = np.tile(np.arange(n_classes), per_class)
    times = np.arange(round(seconds * sfreq)) / sfreq
    phases = random.uniform(0, 2 * np.pi, (2, len(labels), 1))
    epochs = random.normal(0, 10, (len(labels), n_channels, len(times)))
    rhythm = 25 * np.sin(2 * np.pi * 11 * times + phases[0])
    epochs[np.arange(len(labels)), labels % n_channels] += rhythm
    epochs += 100 * np.sin(2 * np.pi * 50 * times + phases[1])[:, None]
    return 1e-6 * (epochs + 4200 * np.arange(1, n_channels + 1)[:, None]), labels


def quick(name, sfreq=SFREQ, *, passes=1, **options):
    """The decoder with a short training, and for speed a smaller BiLSTM."""
    if CLASSIFIERS[name].is_network:
        options = {"max_epochs": passes, "patience": 5} | options
    if name == "bilstm":
        options["hidden"] = 32
    return ideomotor.make_decoder(name, sfreq, **options)


@cache
def fitted(name):
    epochs, labels = planted(20)
    return quick(name, passes=20).fit(epochs, np.array(["left", "right"])[labels])
