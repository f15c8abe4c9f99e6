"""The simulated patient's EEG and EMG, in microvolts."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from devices.rig import SimulatedPatient
from foundation.channels import SIDES, Side, grid_place, side_of_muscle
from foundation.signals import Floats

_DEEPEST_FALL = 0.65  # of a rhythm's amplitude
_BLINK_SECONDS = 0.3
_SPREAD_SECONDS = 4.0  # for which a rhythm stays stronger or weaker than usual
_DRIFT_SECONDS = 240.0
_SHARED = 0.9  # of a rhythm's waxing and waning, by the three motor areas
# Beta must change more than mu for the same effect, since more of its band is background.
_SPREADS = np.array([[1.0], [1.6]])  # mu, beta
_DRIFTS = np.array([1.6, 1.0, 3.0])  # background, mu, beta
_AHEAD = 1024  # samples of noise; a call to the filter costs far more than a sample does


class _Noise:
    """Filtered noise of unit variance, the same however it is cut into chunks."""

    def __init__(self, sos: Floats, count: int, seed: list[int]) -> None:
        self._sos = sos
        self._random = np.random.default_rng(seed)
        self._state = np.zeros((len(sos), 2, count))
        self._gain = float(np.sqrt(np.mean(np.abs(signal.sosfreqz(sos, 16384)[1]) ** 2)))
        self._ready = np.empty((0, count))
        self.draw(_AHEAD)  # past the filter's start

    def draw(self, length: int) -> Floats:
        if length > len(self._ready):
            white = self._random.standard_normal((length + _AHEAD, self._ready.shape[1]))
            more, self._state = signal.sosfilt(self._sos, white, axis=0, zi=self._state)
            self._ready = np.vstack([self._ready, more / self._gain])
        values, self._ready = self._ready[:length], self._ready[length:]
        return values


class _Wander(_Noise):
    """Noise of unit variance that forgets its past in `seconds` (Ornstein-Uhlenbeck)."""

    def __init__(self, seconds: float, sfreq: float, count: int, seed: list[int]) -> None:
        keep = np.exp(-1 / (seconds * sfreq))
        self._sos = np.array([[np.sqrt(1 - keep**2), 0, 0, 1, -keep, 0]])
        self._random = np.random.default_rng(seed)
        # It would take minutes to settle, so it starts as if it had always run.
        self._state = np.array([[self._random.standard_normal(count), np.zeros(count)]])
        self._gain = 1.0
        self._ready = np.empty((0, count))


class _Swell:
    """The changing size of the background, and of mu and beta in each motor area."""

    def __init__(self, patient: SimulatedPatient, seed: list[int]) -> None:
        self._drift = _Wander(_DRIFT_SECONDS, patient.eeg_rate, 3, [*seed, 0])
        self._spread = _Wander(_SPREAD_SECONDS, patient.eeg_rate, 8, [*seed, 1])
        self._patient = patient

    def draw(self, length: int) -> tuple[Floats, Floats, Floats]:
        """Factors around 1: (times, 1) for the background, and (times, 3) for each rhythm."""
        drift = self._patient.eeg_drift * _DRIFTS * self._drift.draw(length)
        noise = self._patient.eeg_spread * self._spread.draw(length).reshape(length, 2, 4)
        spread = np.sqrt(_SHARED) * noise[..., :1] + np.sqrt(1 - _SHARED) * noise[..., 1:]
        rhythms = np.exp(drift[:, 1:, None] + _SPREADS * spread)
        return np.exp(drift[:, :1]), rhythms[:, 0], rhythms[:, 1]


def _band(low: float, high: float, sfreq: float) -> Floats:
    return signal.butter(2, (low, min(high, 0.45 * sfreq)), "bandpass", fs=sfreq, output="sos")


def _one_over_f(sfreq: float) -> Floats:
    # Poles and zeros that alternate by octaves lose 3 dB an octave between them.
    poles = 0.5 * 4.0 ** np.arange(4)
    zeros, poles = (np.exp(-2 * np.pi * hertz / sfreq) for hertz in (2 * poles, poles))
    return signal.zpk2sos(zeros, poles, 1.0)


def _spread(places: Floats, centres: Floats, width: float) -> Floats:
    """(centres, places): how much of each source reaches each electrode."""
    squared = ((centres[:, None] - places[None]) ** 2).sum(axis=2)
    return np.exp(-squared / (2 * width**2))


class Mains:
    def __init__(self, volts: float, hertz: float, count: int, seed: list[int]) -> None:
        self._hertz = hertz
        self._peaks = (
            1e6 * volts * np.sqrt(2) * np.random.default_rng(seed).uniform(0.5, 1.5, count)
        )

    def draw(self, times: Floats) -> Floats:
        return np.sin(2 * np.pi * self._hertz * times)[:, None] * self._peaks


class Brain:
    def __init__(self, patient: SimulatedPatient, names: Sequence[str], seed: list[int]) -> None:
        sfreq = patient.eeg_rate
        places = np.array([grid_place(name) for name in names])
        blur = _spread(places, places, 1.0)
        self._blur = blur / np.linalg.norm(blur, axis=0)
        self._motor = _spread(places, np.array([(-2.0, 0.0), (0.0, 0.0), (2.0, 0.0)]), 1.0)
        self._visual = _spread(places, np.array([(0.0, -4.0)]), 2.2)
        self._eyes = np.exp(-(4 - places[:, 1]) / 1.8)
        self._background = _Noise(_one_over_f(sfreq), len(names), [*seed, 0])
        self._mu = _Noise(_band(9, 12, sfreq), 3, [*seed, 1])
        self._beta = _Noise(_band(17, 24, sfreq), 3, [*seed, 2])
        self._alpha = _Noise(_band(9, 11, sfreq), 1, [*seed, 3])
        self._sensors = np.random.default_rng([*seed, 4])
        self._blinks = np.random.default_rng([*seed, 5])
        self._swell = _Swell(patient, [*seed, 6])
        self._blink_rate = patient.blinks_a_minute / 60
        self._next_blink = self._blink_pause()

    def draw(self, times: Floats, cortex: Floats, eyes_closed: Floats) -> Floats:
        """(times, channels), from cortex (times, 3) and eyes_closed (times,)."""
        length = len(times)
        background, mu, beta = self._swell.draw(length)
        rhythms = 7 * mu * self._mu.draw(length) + 3.5 * beta * self._beta.draw(length)
        alpha = self._alpha.draw(length) * (5 + 20 * eyes_closed[:, None])
        eeg = 14 * background * self._background.draw(length) @ self._blur
        eeg += (rhythms * (1 - _DEEPEST_FALL * cortex)) @ self._motor + alpha @ self._visual
        eeg += np.outer(self._blink(times) * (1 - eyes_closed), 180 * self._eyes)
        return eeg + 2 * self._sensors.standard_normal(eeg.shape)

    def _blink(self, times: Floats) -> Floats:
        shape = np.zeros(len(times))
        while self._next_blink <= times[-1]:
            progress = np.clip((times - self._next_blink) / _BLINK_SECONDS, 0, 1)
            shape += np.sin(np.pi * progress) ** 2
            if progress[-1] < 1:
                break
            self._next_blink += _BLINK_SECONDS + self._blink_pause()
        return shape

    def _blink_pause(self) -> float:
        return self._blinks.exponential(1 / self._blink_rate) if self._blink_rate else np.inf


class Muscles:
    def __init__(
        self, patient: SimulatedPatient, names: Sequence[str], affected: Side, seed: list[int]
    ) -> None:
        sides = [side_of_muscle(name) for name in names]
        fists = [patient.affected_fist if s == affected else patient.healthy_fist for s in sides]
        self._sides = [SIDES.index(side) for side in sides]
        self._rest = 1e6 * patient.resting_emg
        # Rest and contraction add in power, and together make the fist.
        self._fists = np.sqrt(np.maximum((1e6 * np.array(fists)) ** 2 - self._rest**2, 0))
        self._noise = _Noise(_band(30, 200, patient.emg_rate), len(names), seed)

    def draw(self, contraction: Floats) -> Floats:
        """(times, channels), from contraction (times, 2) of the left and right side."""
        level = np.hypot(self._rest, contraction[:, self._sides] * self._fists)
        return self._noise.draw(len(contraction)) * level
