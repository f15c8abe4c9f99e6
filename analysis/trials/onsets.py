"""When a movement began, from the EMG."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import signal
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from analysis.trials.cues import Cue
from bci.samples.filters import band_pass
from foundation.channels import side_of_muscle
from foundation.montage import Group
from foundation.recording import Recording
from foundation.signals import Chunk, Floats

REST = 1.5  # seconds before the cue
WINDOW = 0.05  # seconds
HELD = 0.15  # seconds for which the activity must last
SPREADS = 3.0  # standard deviations of the resting envelope
_LEAST_RISE = 1.3  # times the resting level, however steady that was
_SEARCHED = 3.0  # seconds after a cue whose task has no known length
_BAND = (20.0, 450.0)


def emg_onset(filtered: Floats, sfreq: float, cue: int) -> int | None:
    """The first sample of (muscles, times) from `cue` on at which activity begins and lasts."""
    power = filtered**2 / (np.mean(filtered[:, :cue] ** 2, axis=1, keepdims=True) + 1e-30)
    length = round(WINDOW * sfreq)
    # The window looks back, so that no later activity can move the onset forward in time.
    envelope = np.sqrt(
        uniform_filter1d(power.mean(axis=0), length, origin=(length - 1) // 2).clip(0)
    )
    level = np.median(envelope[:cue])
    spread = 1.4826 * np.median(np.abs(envelope[:cue] - level))
    above = envelope[cue:] > max(level + SPREADS * spread, _LEAST_RISE * level)
    held = round(HELD * sfreq)
    lasting = minimum_filter1d(above, held, origin=-(held // 2), mode="constant")
    return cue + int(lasting.argmax()) if lasting.any() and not lasting[0] else None


def at_emg_onsets(
    cues: Sequence[Cue], recording: Recording, group: Group, mains: Sequence[float]
) -> list[Cue]:
    """Each cue moved to its onset, or else void."""
    track, sections = recording.tracks[group.stream], band_pass(_BAND, group.sfreq, mains=mains)
    times = np.maximum.accumulate(track.times) - group.latency
    moved = []
    for cue in cues:
        own = [name for name in group.names if side_of_muscle(name) == cue.side] or group.names
        edges = (cue.time - REST - 0.5, cue.time, cue.time + (cue.duration or _SEARCHED))
        first, at, stop = np.searchsorted(times, edges)
        chunk = Chunk(group.stream, track.samples[first:stop], times[first:stop])
        volts, settled, onset = group.only(own).volts(chunk), round(0.5 * group.sfreq), None
        if at - first > 2 * settled and stop - at > settled and np.isfinite(volts).all():
            filtered = signal.sosfilt(sections, volts - volts[:, :1])[:, settled:]
            onset = emg_onset(filtered, group.sfreq, at - first - settled)
        if onset is None:
            moved.append(replace(cue, void=cue.void or "no onset of movement in the EMG"))
            continue
        delay = float(times[first + settled + onset] - cue.time)
        result = {**cue.result, "emg_onset": delay}
        moved.append(replace(cue, time=cue.time + delay, fixed_length=False, result=result))
    return moved
