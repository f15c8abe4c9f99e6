"""What each lead holds in about a second of raw signal."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from bci.emg.bands import LOW, MIDDLE, Bands, activity
from bci.emg.hum import Hum
from bci.samples.history import History
from bci.samples.quality import LEAST_COVERAGE, flat_share
from foundation.events import Window
from foundation.signals import Flags, Floats

STRETCH = 1.0  # seconds, at the least, unless the window is shorter
_KNOCK = 2.0  # times the activity of the frames around it
_MOVING = 2.0  # slow movement, over the muscle's size, from which it reaches into the low band
_BEATING = 30.0  # times the power of the quietest frame
_MOST_CLIPPED = 0.75  # of a frame; beyond it, the size cannot be made up for
_OF_THE_SWING = 0.3  # the least share of a clipped signal's RMS that is muscle, if muscle clips it


@dataclass(frozen=True)
class Stretch:
    """Each array has a value for each lead. Sizes are RMS in volts."""

    powers: Floats  # (leads, bands)
    size: Floats  # of the muscle alone, in the protocol's whole band
    hum: Hum
    movement: Floats
    spikes: Floats
    clipped: Flags
    overloaded: Flags  # clipped by something else than muscle, which then looks like muscle
    flat: Flags
    missing: Flags

    @property
    def unusable(self) -> Flags:
        return self.flat | self.missing | self.overloaded


def stretches_in(raw: History, windows: Sequence[Window], bands: Bands) -> list[Stretch]:
    found = []
    for start, end in windows:
        count = max(1, int((end - start) / STRETCH + 1e-6))
        for part in pairwise(np.linspace(start, end, count + 1)):
            found.append(measure(raw.within(part), part[1] - part[0], bands))
    return found


def measure(raw: Floats, seconds: float, bands: Bands) -> Stretch:
    """`raw` is (leads, times) in volts, and should span `seconds`."""
    missing = np.isfinite(raw).sum(axis=1) < LEAST_COVERAGE * seconds * bands.sfreq
    flat = flat_share(raw, bands.sfreq) > 0
    if (short := bands.frame + 1 - raw.shape[1]) > 0:
        raw = np.pad(raw, ((0, 0), (short, 0)), constant_values=np.nan)
    steps = np.diff(raw)
    cleaner = bands.cleaner(steps)
    count = 1 + round(2 * (steps.shape[1] / bands.frame - 1))  # they overlap by half
    starts = np.linspace(0, steps.shape[1] - bands.frame, count).astype(int)
    cleaned, spikes, slow = cleaner.clean(sliding_window_view(steps, bands.frame, 1)[:, starts])
    frames = cleaner.powers(cleaned)
    railed = np.array([at_the_rails(row) for row in raw])
    overloaded = clipped = np.count_nonzero(railed, axis=1) > 0
    if clipped.any():
        swing = np.array([np.std(row[np.isfinite(row)]) if row.any() else 0.0 for row in raw])
        # Between long stays at the rails, every step of the muscle would pass for a spike.
        frames[clipped] = cleaner.powers(cleaned + spikes)[clipped]
        spikes[clipped] = 0
        overloaded = clipped & (activity(frames.mean(axis=1)) < _OF_THE_SWING * swing)
        # Clipping scales noise by the share of samples that it spares (Bussgang's theorem).
        share = sliding_window_view(railed, bands.frame, 1)[:, starts].mean(axis=-1)
        frames /= (1 - np.minimum(share, _MOST_CLIPPED)[..., None]) ** 2
    powers = _without_knocks(frames)
    movement = np.cumsum(slow, axis=-1).std(axis=-1).mean(axis=-1)
    spiking = np.maximum(activity(cleaner.powers(spikes).mean(axis=1)), _beats(frames))
    size = _size(powers, movement, bands)
    return Stretch(powers, size, cleaner.hum, movement, spiking, clipped, overloaded, flat, missing)


def at_the_rails(row: Floats) -> Flags:
    """The samples that pile up at the highest or the lowest value."""
    railed = np.zeros(len(row), bool)
    there = row[np.isfinite(row)]
    steps = np.abs(np.diff(there))
    if not steps.any():
        return railed
    # Beside one large spike, the whole of a quiet signal would seem to lie at one value.
    span = min(np.ptp(there), 20 * np.median(steps[steps > 0]))
    for depth in ((there.max() - row) / span, (row - there.min()) / span):
        pile = depth <= 0.002
        if (count := pile.sum()) < max(5, 0.005 * len(row)):
            continue
        inside = np.append(depth[depth > 0.002], np.inf)
        # Hum lingers at its crests, a coarse converter has few values, and pulses leap to theirs.
        beside, near = (np.count_nonzero(inside <= d) for d in (inside.min() + 0.01, 0.25))
        if count > 3 * beside and near > count / 20 and len(np.unique(there)) > 24:
            railed |= pile
    return railed


def _without_knocks(frames: Floats) -> Floats:
    """The mean of (leads, frames, bands), but for what is over too soon to be a contraction."""
    levels = activity(frames)
    calm = levels <= _KNOCK * ndimage.median_filter(levels, (1, 5), mode="mirror")
    return (frames * calm[..., None]).sum(axis=1) / np.maximum(calm.sum(axis=1), 1)[:, None]


def _beats(frames: Floats) -> Floats:
    """A heartbeat is too slow to be cut out as a spike, and fills the low band of a few frames."""
    low = frames[..., LOW]
    mean = low.mean(axis=1)
    return np.sqrt(mean) * (mean > _BEATING * low.min(axis=1))


def _size(powers: Floats, movement: Floats, bands: Bands) -> Floats:
    """Where movement fills the low band, the muscle is taken to be as dense there as above."""
    low, above = powers[:, LOW], activity(powers) ** 2
    moving = (movement**2 > _MOVING**2 * (low + above)) | (low > _MOVING**2 * above)
    likely = powers[:, MIDDLE] * bands.widths[LOW] / bands.widths[MIDDLE]
    low = np.where(moving, np.minimum(low, likely), low)
    return np.sqrt(low * bands.passed[LOW] + powers[:, MIDDLE:] @ bands.passed[MIDDLE:])
