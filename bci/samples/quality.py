"""Whether a stretch of signal can be trusted, and if not, why."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from foundation.montage import Group
from foundation.signals import Chunk, Floats

FLAT_SECONDS = 0.25  # no living signal repeats one value for this long; a loose or railed one does
LEAST_COVERAGE = 0.75  # of the declared rate; some amplifiers deliver 200 of a declared 256 Hz
PLAUSIBLE = (0.05e-6, 3e-3)  # volts; beyond these, the unit is more likely wrong than the body odd


def flat_samples(row: Floats, sfreq: float) -> NDArray[np.bool_]:
    repeats = np.concatenate([[False], row[1:] == row[:-1], [False]])
    flat = np.zeros(len(row), dtype=bool)
    spans = np.flatnonzero(repeats[1:] != repeats[:-1]).reshape(-1, 2)
    for first, last in spans[spans[:, 1] - spans[:, 0] + 1 >= FLAT_SECONDS * sfreq]:
        flat[first : last + 1] = True
    return flat


def flat_share(raw: Floats, sfreq: float) -> Floats:
    """For each channel of (channels, times), the share that lies in flat stretches."""
    return np.array([flat_samples(row, sfreq).sum() / max(len(row), 1) for row in raw])


def fault_in(raw: Floats, names: Sequence[str], sfreq: float, seconds: float) -> str:
    """Why (channels, times), which should span `seconds`, cannot be used; or nothing."""
    if np.isfinite(raw).sum(axis=1).min() < LEAST_COVERAGE * seconds * sfreq:
        return "samples are missing"
    flat = [name for name, share in zip(names, flat_share(raw, sfreq), strict=True) if share]
    return f"flat signal on {', '.join(flat)}" if flat else ""


class UnitWatch:
    """Looks once, in the first seconds, at whether a signal's size fits its stated unit."""

    _SECONDS = 2.0

    def __init__(self, modality: str) -> None:
        self._name = modality.upper()
        self._parts: list[Floats] | None = []

    def advice(self, group: Group, chunk: Chunk) -> str:
        if self._parts is None:
            return ""
        self._parts.append(group.volts(chunk))
        if sum(part.shape[1] for part in self._parts) < self._SECONDS * group.sfreq:
            return ""
        steps, self._parts = np.abs(np.diff(np.hstack(self._parts))), None
        steps = steps[np.isfinite(steps) & (steps > 0)]
        size = float(np.median(steps)) if len(steps) else PLAUSIBLE[0]
        if PLAUSIBLE[0] <= size <= PLAUSIBLE[1]:
            return ""
        return (
            f"The {self._name} changes by about {1e6 * size:.2g} µV from sample to sample, which "
            "no body does. Its unit is probably wrong: check 'unit:' in the rig."
        )
