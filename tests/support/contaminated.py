"""Real EEG, and artifacts to add to it, so that a cleaner's error is known.

EEG and blinks are from Schalk et al. (2004), EMG from Côté-Allard et al. (2019).
"""

from functools import cache

import mne
import numpy as np
from scipy import signal

from foundation.channels import grid_place, scalp_name
from tests.support.eegmmidb import SFREQ, path_of

SUBJECTS = ("S001", "S003", "S004", "S007")
EPOC = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")
MUSCLE_SITES = ("T7", "T8", "AF7", "AF8", "O1", "O2")  # temples, brow and neck
ANALYSED = (0.5, 40)  # Hz
EYES_CLOSED = 2  # the run with no blinks of its own


def in_band(volts, sfreq, band=ANALYSED):
    return signal.sosfiltfilt(signal.butter(4, band, "bandpass", fs=sfreq, output="sos"), volts)


def rms(volts):
    return np.sqrt(np.mean(volts**2))


def _without_mains(values, rate, sfreq):
    values = signal.filtfilt(*signal.iirnotch(60, 15, rate), values)
    return signal.resample_poly(values, round(sfreq), round(rate), axis=-1)


@cache
def recording(data, subject, run, names=EPOC, sfreq=128):
    """(channels, times) in volts from 0.5 Hz up, and the run's events."""
    raw = mne.io.read_raw_edf(path_of(data, subject, run), verbose="error")
    volts = raw.rename_channels(scalp_name).get_data(list(names))[:, : -round(SFREQ)]
    volts = signal.sosfiltfilt(signal.butter(4, 0.5, "highpass", fs=SFREQ, output="sos"), volts)
    return _without_mains(volts, SFREQ, sfreq), raw.annotations


def epochs(data, subject):
    """An imagery run as Li et al. cut theirs: (30, 14, 512)."""
    return np.stack(np.split(recording(data, subject, 4)[0][:, : 30 * 512], 30, axis=1))


def _bursts(random, n_times, sfreq):
    """On for two to four seconds in every six."""
    gate = np.zeros(n_times + round(12 * sfreq))
    for start in np.arange(random.uniform(0, 6), n_times / sfreq + 6, 6):
        burst = signal.windows.tukey(round(random.uniform(2, 4) * sfreq), 0.3)
        gate[round(start * sfreq) :][: len(burst)] = burst
    return gate[round(6 * sfreq) :][:n_times]


def _sized(artifact, eeg, sfreq, size):
    return artifact * size * rms(in_band(eeg, sfreq)) / rms(in_band(artifact, sfreq))


def muscle(data, eeg, names, sfreq, *, size=1.0, seed=0):
    """Bursts of real forearm EMG from six places, `size` times the EEG in the analysed band."""
    random = np.random.default_rng(seed)
    files = sorted((data / "emg-3dc").glob("Participant[23]/*/*_7.txt"))
    places, artifact = np.array([grid_place(name) for name in names]), np.zeros_like(eeg)
    for site in MUSCLE_SITES:
        picks = random.permutation(len(files))[: 1 + int(eeg.shape[1] / sfreq / 3.5)]
        emg = np.hstack([_fist(files[pick], sfreq) for pick in picks])
        spread = 1 / (1 + ((places - grid_place(site)) ** 2).sum(axis=1))
        artifact += np.outer(
            spread, np.resize(emg, eeg.shape[1]) * _bursts(random, eeg.shape[1], sfreq)
        )
    return _sized(artifact, eeg, sfreq, size)


@cache
def _fist(file, sfreq):
    emg = np.loadtxt(file, delimiter=",", usecols=0)[1000:]
    emg = _without_mains(emg - emg.mean(), 1000, sfreq)
    return emg / emg.std()


def blinks(data, eeg, names, sfreq, *, size=1.0, seed=0):
    """One of S004's blinks about every four seconds, at `size` times its real height."""
    random = np.random.default_rng(seed)
    volts, _ = recording(data, "S004", 4, ("Fp1", "Fp2", *names), sfreq)
    brow = in_band(volts[:2].mean(axis=0), sfreq, (0.1, 15))
    half = round(0.6 * sfreq)
    peaks = half + signal.find_peaks(brow[half:-half], 250e-6, distance=half)[0]
    spread = volts[2:, peaks].mean(axis=1) / brow[peaks].mean()
    course = np.zeros(eeg.shape[1] + 2 * half)
    for second in np.arange(0.5, eeg.shape[1] / sfreq - 0.4, 4):
        peak = random.choice(peaks)
        piece = brow[peak - half : peak + half] * signal.windows.tukey(2 * half, 0.5)
        place = course[round((second + random.uniform(0, 2)) * sfreq) :][: 2 * half]
        place += piece[: len(place)]
    return size * np.outer(spread, course[half:-half])


def sway(data, eeg, names, sfreq, *, size=2.0, seed=0, pauses=True):
    """Simulated movement: swings of 0.5 to 3 Hz, partly shared and partly each electrode's own."""
    random = np.random.default_rng(seed)
    drifts = in_band(random.standard_normal((len(names) + 2, eeg.shape[1])), sfreq, (0.5, 3))
    mixed = drifts[2:] + random.standard_normal((len(names), 2)) @ drifts[:2]
    gate = _bursts(random, eeg.shape[1], sfreq) if pauses else 1
    return _sized(mixed * gate, eeg, sfreq, size)


def error_left(cleaned, eeg, artifact, sfreq):
    """The error in the analysed band, as a share of the error before cleaning."""
    return rms(in_band(cleaned - eeg, sfreq)) / rms(in_band(artifact, sfreq))


def erd(volts, sfreq, events, band):
    """Each channel's change of power from rest to task, in percent."""
    power = in_band(volts, sfreq, band) ** 2
    found = {True: [], False: []}
    for onset, name in zip(events.onset, events.description, strict=True):
        if (onset + 3.5) * sfreq <= volts.shape[1]:
            span = slice(round((onset + 0.5) * sfreq), round((onset + 3.5) * sfreq))
            found[name != "T0"].append(power[:, span].mean(axis=1))
    return 100 * (np.mean(found[True], axis=0) / np.mean(found[False], axis=0) - 1)
