"""Alpha and beta power at each electrode, for each condition."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import integrate, signal

from analysis.spans import Spans
from foundation.recording import Recording
from foundation.signals import Floats
from records.to_mne import to_raw

BANDS = {"alpha": (8.0, 12.0), "beta": (12.0, 30.0)}  # as in Lin et al. 2023
REJECT_ABOVE = 200e-6  # volts, peak to peak
FEWEST_EPOCHS = 3
FEWEST_BASELINE_EPOCHS = 10  # a ratio is noisier than either of its parts
FEWEST_CHANNELS = 4  # for an average reference and a map


@dataclass(frozen=True)
class ConditionPower:
    condition: str
    channels: list[str]
    epochs: int
    rejected: int
    baseline_epochs: int
    power: dict[str, Floats]  # V² by band, (channels,); empty with too few epochs
    baseline: dict[str, Floats]

    def change(self, band: str) -> Floats | None:
        """In percent. A fall is event-related desynchronisation."""
        if not (self.power and self.baseline):
            return None
        return 100 * (self.power[band] / self.baseline[band] - 1)


def power_by_condition(
    recording: Recording, channels: Sequence[str], spans: Spans
) -> list[ConditionPower]:
    if len(channels) < FEWEST_CHANNELS or not spans:
        return []
    raw, start = to_raw(recording, only="eeg")
    epochs = _Epochs(raw, channels, start)
    found = []
    for condition in (condition for condition, state in spans if state == "task"):
        task, rejected = epochs.spectra(spans[condition, "task"])
        baseline, _ = epochs.spectra(spans.get((condition, "baseline"), []))
        found.append(
            ConditionPower(
                condition,
                list(channels),
                len(task),
                rejected,
                len(baseline),
                epochs.band_power(task) if len(task) >= FEWEST_EPOCHS else {},
                epochs.band_power(baseline) if len(baseline) >= FEWEST_BASELINE_EPOCHS else {},
            )
        )
    return found


class _Epochs:
    """One-second epochs that overlap by half, against the average reference."""

    def __init__(self, raw: Any, channels: Sequence[str], start: float) -> None:
        self._sfreq: float = raw.info["sfreq"]
        self._start = start
        self._length = round(self._sfreq)
        self._data = raw.get_data(list(channels), reject_by_annotation="NaN", verbose="error")
        self._data -= self._data.mean(axis=0)
        self._hertz = np.fft.rfftfreq(self._length, 1 / self._sfreq)
        top = min(40.0, 0.45 * self._sfreq)
        self._smoothing = signal.butter(4, top, fs=self._sfreq, output="sos")

    def spectra(self, spans: Sequence[tuple[float, float]]) -> tuple[list[Floats], int]:
        """The (channels, frequencies) spectrum of each clean epoch, and how many were not."""
        kept, rejected = [], 0
        for span in spans:
            first, stop = (round((time - self._start) * self._sfreq) for time in span)
            stop = min(stop, self._data.shape[1])
            for at in range(max(first, 0), stop - self._length + 1, self._length // 2):
                epoch = self._data[:, at : at + self._length]
                if np.isfinite(epoch).all() and self._is_calm(epoch := signal.detrend(epoch)):
                    kept.append(signal.periodogram(epoch, self._sfreq, "hann")[1])
                else:
                    rejected += 1
        return kept, rejected

    def band_power(self, spectra: list[Floats]) -> dict[str, Floats]:
        mean, hertz = np.mean(spectra, axis=0), self._hertz
        inside = {band: (hertz > lo - 0.5) & (hertz < hi + 0.5) for band, (lo, hi) in BANDS.items()}
        return {band: integrate.trapezoid(mean[:, at], hertz[at]) for band, at in inside.items()}

    def _is_calm(self, epoch: Floats) -> bool:
        # Judged below the mains, whose hum does not reach the bands.
        smooth = signal.sosfiltfilt(self._smoothing, epoch, padtype="even")
        return bool(np.ptp(smooth, axis=1).max() <= REJECT_ABOVE)
