"""Simulated EEG in which the class decides which channel carries a rhythm."""

import numpy as np


def planted(per_class, *, n_classes=2, n_channels=4, sfreq=128, seconds=1.0, hertz=11, seed=0):
    """(trials, channels, times) in volts, on offsets and mains, and the classes' numbers.

    The rhythm's phase is random, so only its power tells the class.
    """
    random = np.random.default_rng(seed)
    labels = np.tile(np.arange(n_classes), per_class)
    times = np.arange(round(seconds * sfreq)) / sfreq
    epochs = random.normal(0, 10, (len(labels), n_channels, len(times)))
    phases = random.uniform(0, 2 * np.pi, (2, len(labels), 1))
    epochs[np.arange(len(labels)), labels % n_channels] += 25 * np.sin(
        2 * np.pi * hertz * times + phases[0]
    )
    epochs += 100 * np.sin(2 * np.pi * 50 * times + phases[1])[:, None]
    return 1e-6 * (epochs + 4200 * np.arange(1, n_channels + 1)[:, None]), labels


def planted_modes(per_class, *, telling, n_modes=4, seed=0):
    """(trials, modes, channels, times) at 128 Hz. Only mode `telling`, from 1, knows the class."""
    epochs, labels = planted(per_class, seed=seed)
    random = np.random.default_rng(seed + 100)
    modes = random.normal(0, 1e-5, (len(labels), n_modes, *epochs.shape[1:]))
    rhythm = np.sin(2 * np.pi * 11 * np.arange(128) / 128 + random.uniform(0, 7, (len(labels), 1)))
    modes[np.arange(len(labels)), telling - 1, labels] += 25e-6 * rhythm
    return modes, labels
