"""How large a filtered EMG signal is."""

from collections.abc import Sequence

import numpy as np

from foundation.channels import SIDES, Side, side_of_muscle
from foundation.signals import Floats

Strengths = dict[Side, float]  # volts
STEADY_BLOCK = 0.25  # seconds
_MEDIAN_TO_RMS = 1.4826  # for Gaussian noise


def rms(filtered: Floats) -> Floats:
    """Along the last axis, over the samples that are there."""
    present = np.isfinite(filtered).sum(axis=-1)
    return np.sqrt(np.nansum(filtered**2, axis=-1) / np.maximum(present, 1))


def steady_blocks(filtered: Floats, sfreq: float) -> Floats:
    """(channels, times) to (channels, blocks): the median size in each quarter of a second.

    It equals the RMS of a contraction, but sparse spikes hardly move it: a heartbeat, a knock on
    the cable, or one motor unit that keeps firing at rest.
    """
    sizes = np.abs(filtered[:, np.isfinite(filtered).all(axis=0)])
    count = max(1, round(sizes.shape[1] / (STEADY_BLOCK * sfreq)))
    length = sizes.shape[1] // count
    if not length:
        return np.zeros((len(filtered), 1))
    blocks = sizes[:, -count * length :].reshape(len(sizes), count, length)
    return _MEDIAN_TO_RMS * np.partition(blocks, length // 2)[..., length // 2]


def by_side(names: Sequence[str], values: Sequence[float] | Floats) -> Strengths:
    """A side's strength is the mean of its muscles' (Lin et al. 2023)."""
    pairs = list(zip(map(side_of_muscle, names), values, strict=True))
    sides = {side: [value for at, value in pairs if at == side] for side in SIDES}
    return {side: float(sum(found) / len(found)) for side, found in sides.items()}
