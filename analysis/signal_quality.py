"""How good each channel was over a whole session."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import signal

from bci.samples.quality import PLAUSIBLE, flat_samples
from foundation.channels import muscle_name, scalp_name
from foundation.montage import Group, Modality
from foundation.recording import Recording
from foundation.signals import Floats, Stream
from records.sessions import live_faults
from records.timing import Run

_BANDS = {"eeg": (1.0, 40.0), "emg": (20.0, 450.0)}
_NOISY_EEG = 100e-6  # volts RMS; a scalp gives 5 to 50 µV
_NOISY_AMONG_OTHERS = 5.0  # times the median channel
_STRONG_MAINS = 0.9  # of the power
_MOST_SECONDS = 300  # spread over the recording; more would not move their median
_TOLERATED = 0.05  # share of the time that may be flat or missing


@dataclass(frozen=True)
class ChannelQuality:
    channel: str
    signal: str
    rms_uv: float  # in the signal's band, without mains; the median over seconds
    mains_share: float
    flat_share: float
    missing_share: float
    verdict: str
    usable: bool


@dataclass(frozen=True)
class StreamQuality:
    stream: str
    declared_hz: float
    measured_hz: float | None
    samples: int
    gaps: int
    missing_seconds: float


def stream_quality(stream: Stream, runs: Sequence[Run]) -> StreamQuality:
    rate = max(runs, key=lambda run: run.stop - run.first).sfreq if runs else None
    lost = sum(max(0.0, b.start - a.end) for a, b in pairwise(runs))
    samples, gaps = runs[-1].stop if runs else 0, max(0, len(runs) - 1)
    return StreamQuality(stream.name, stream.sfreq, rate, samples, gaps, lost)


def channel_quality(
    recording: Recording, modality: Modality, group: Group, mains: tuple[float, ...]
) -> list[ChannelQuality]:
    """Nothing, if the recording is too short to tell."""
    if len(recording.tracks[group.stream].times) < group.sfreq:
        return []
    rows = (lead_volts(recording, group, name) for name in group.names)
    levels, hums, flats, missing = np.transpose(
        [
            (
                *_level_and_hum(row, group.sfreq, modality, mains),
                flat_samples(row, group.sfreq).mean(),
                1 - np.isfinite(row).mean(),
            )
            for row in rows
        ]
    )
    loudest = min(
        _NOISY_EEG, _NOISY_AMONG_OTHERS * float(np.median(levels[levels > 0].tolist() or [1]))
    )
    found = []
    for name, level, hum, flat, lost in zip(group.names, levels, hums, flats, missing, strict=True):
        verdict, usable = "good", True
        if flat > _TOLERATED:
            verdict, usable = "flat: check the electrode and its cable", False
        elif lost > _TOLERATED:
            verdict, usable = "samples are missing: check the connection", False
        elif not PLAUSIBLE[0] <= level <= PLAUSIBLE[1]:
            verdict, usable = "implausible size: check the unit", False
        elif modality == "eeg" and level > loudest:
            verdict, usable = "noisy: check the gel and the contact", False
        elif hum > _STRONG_MAINS:
            verdict = "strong mains hum: check the contact and the ground"
        found.append(
            ChannelQuality(name, modality.upper(), 1e6 * level, hum, flat, lost, verdict, usable)
        )
    return [_with_known_faults(quality, recording) for quality in found]


def _with_known_faults(quality: ChannelQuality, recording: Recording) -> ChannelQuality:
    """A session sees faults that come and go, which a whole recording's medians hide."""
    marked = {scalp_name(label) or muscle_name(label) for label in recording.bad_channels}
    if quality.channel in marked or quality.channel in recording.bad_channels:
        quality = replace(quality, verdict="marked as bad in the file", usable=False)
    if not (causes := live_faults(recording.events, quality.channel)):
        return quality
    overall = "" if quality.verdict == "good" else f"{quality.verdict}; "
    return replace(quality, verdict=f"{overall}during the session: {', '.join(causes)}")


def lead_volts(recording: Recording, group: Group, name: str) -> Floats:
    """One at a time, since all of a long recording's would double its memory twice over."""
    return group.only([name]).volts(recording.tracks[group.stream].as_chunk(group.stream))[0]


def _level_and_hum(
    row: Floats, sfreq: float, modality: Modality, mains: tuple[float, ...]
) -> tuple[float, float]:
    length = round(sfreq)
    seconds = row[: len(row) // length * length].reshape(-1, length)
    seconds = seconds[:: 1 + len(seconds) // _MOST_SECONDS]
    seconds = seconds[np.isfinite(seconds).all(axis=1)]
    if not len(seconds):
        return 0.0, 0.0
    hertz, power = signal.periodogram(seconds, sfreq, "hann")
    harmonics = np.concatenate([np.arange(base, sfreq / 2, base) for base in mains])
    hum = (np.abs(hertz[:, None] - harmonics) <= 1.5).any(axis=1)
    low, high = _BANDS[modality]
    wanted = float(np.median(power[:, (hertz >= low) & (hertz <= high) & ~hum].sum(axis=1)))
    humming = float(np.median(power[:, hum].sum(axis=1)))
    return np.sqrt(wanted * hertz[1]), humming / (wanted + humming) if humming else 0.0
