"""How well each electrode sits, in words that say what to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import signal

from bci.samples.quality import flat_share
from foundation.montage import Group, Modality
from foundation.signals import Chunk, Floats

Grade = Literal["good", "fair", "bad"]

DEAD_AFTER = 1.0  # seconds without a change
_RAILED = 0.05  # volts; stuck this far from zero, an input is at the end of its range
_BANDS = {"eeg": (2.0, 40.0), "emg": (20.0, 450.0)}
# RMS in volts: the least that a body gives, then where 'fair' and where 'bad' begin.
_LEVELS = {"eeg": (0.3e-6, 60e-6, 200e-6), "emg": (0.1e-6, 500e-6, 3000e-6)}
_MAINS = (50e-6, 1000e-6)
_CONTACT = {"eeg": "check the gel", "emg": "check that it sticks to the skin"}


@dataclass(frozen=True)
class Quality:
    name: str  # such as C3 or FCR_L
    modality: Modality
    grade: Grade
    finding: str  # such as 'flat, check the gel'
    level: float | None = None  # RMS in volts, without mains; None if there is no living signal

    @property
    def words(self) -> str:
        return f"{self.name}: {self.finding}"

    @property
    def dead(self) -> bool:
        return self.level is None


def judge_electrodes(
    modality: Modality, group: Group, chunk: Chunk, mains: Sequence[float]
) -> list[Quality]:
    """From two seconds or more."""
    qualities = []
    for lead, volts in zip(group.leads, group.volts(chunk), strict=True):
        # Each wire of a pair by itself, since their difference hides a dead one.
        wires = np.array([chunk.samples[:, column] * abs(scale) for column, scale in lead.terms])
        death = _death(wires, group.sfreq, modality)
        if not death and _counts(chunk.samples[:, lead.terms[0][0]]):
            death = "a counter and no signal, switch the amplifier's counter off"
        if death:
            qualities.append(Quality(lead.name, modality, "bad", death))
        else:
            level, hum = _levels(volts[np.isfinite(volts)], group.sfreq, modality, mains)
            qualities.append(Quality(lead.name, modality, *_verdict(level, hum, modality), level))
    return qualities


def _death(wires: Floats, sfreq: float, modality: Modality) -> str:
    if np.isfinite(wires).all(axis=0).mean() < 0.5:
        return "no values, check the cable and the wireless link"
    for wire, share in zip(wires, flat_share(wires, sfreq), strict=True):
        if share > 0.5:
            return _stuck(float(np.nanmedian(wire)), modality)
    return ""


def _stuck(volts: float, modality: Modality) -> str:
    what = "at the amplifier's limit" if abs(volts) > _RAILED else "flat"
    return f"{what}, {_CONTACT[modality]}"


def _counts(values: Floats) -> bool:
    steps = np.diff(values.astype(float))
    usual = float(np.nanmedian(steps))
    return usual > 0 and float(np.mean(np.isclose(steps, usual, rtol=0.01, atol=0))) > 0.9


def _levels(
    volts: Floats, sfreq: float, modality: Modality, mains: Sequence[float]
) -> tuple[float, float]:
    """The RMS within the band and at the mains. A median over time passes over a blink."""
    length = min(len(volts), round(sfreq))
    hertz, _, power = signal.spectrogram(
        volts, sfreq, "hann", nperseg=length, noverlap=length // 2, detrend="linear"
    )
    harmonic = np.zeros(len(hertz), bool)
    for base in mains:
        harmonic |= np.abs(hertz - base * np.maximum(1, np.round(hertz / base))) <= 2.5
    low, high = _BANDS[modality]
    within = (hertz >= low) & (hertz <= high) & ~harmonic
    level, hum = (
        np.median(power[bins].sum(axis=0)) * sfreq / length for bins in (within, harmonic)
    )
    return float(np.sqrt(level)), float(np.sqrt(hum))


def _verdict(level: float, hum: float, modality: Modality) -> tuple[Grade, str]:
    least, fair, bad = _LEVELS[modality]
    if level < least:
        return "bad", "too small for a body, check the cable and the rig's unit"
    if level > 100 * bad:
        return "bad", "too large for a body, check the rig's unit"
    if hum > _MAINS[1] or (hum > max(level, _MAINS[0]) and level <= bad):
        grade: Grade = "bad" if hum > _MAINS[1] else "fair"
        return grade, f"mains hum, {_CONTACT[modality]}, and the ground electrode"
    if level > fair:
        return ("bad" if level > bad else "fair"), f"noisy, {_CONTACT[modality]}, and relax"
    return "good", "good"


class ElectrodeWatch:
    """Notices, chunk by chunk, the electrodes that have gone flat, railed or turned to NaN."""

    def __init__(self, modality: Modality, group: Group) -> None:
        self.stream = group.stream
        self._modality = modality
        self._sfreq = group.sfreq
        wires = [(lead.name, *term) for lead in group.leads for term in lead.terms]
        self._names, columns, self._scales = zip(*wires, strict=True)
        self._columns = np.array(columns)
        self._last = np.full(len(wires), np.nan)
        self._still = np.zeros(len(wires))  # seconds

    def add(self, chunk: Chunk) -> None:
        newest = chunk.samples[-1].take(self._columns)
        if ((newest != self._last) & np.isfinite(newest)).all():
            self._last, self._still[:] = newest.astype(float), 0  # all alive, as nearly always
            return
        values = chunk.samples[:, self._columns]
        moves = (np.isfinite(values) & (values != self._last)).any(axis=0)
        self._last = np.where(np.isfinite(values[-1]), values[-1], self._last)
        self._still = (self._still + len(values) / self._sfreq) * ~moves

    def dead(self) -> dict[str, str]:
        """By name, what is wrong and what to do."""
        return {
            self._names[wire]: _stuck(self._last[wire] * self._scales[wire], self._modality)
            for wire in np.flatnonzero(self._still >= DEAD_AFTER)
        }
