"""What feedback from a decoder that is fitted once rests on, and the plain ERD in its place."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from bci.scoring.effort import Scale
from foundation.signals import Floats

FEWEST_RESTS = 3
_HALVED_POWER = math.log(2)
_BANDS = ((8.0, 13.0), (14.0, 30.0))


class Discriminant(Protocol):
    def decision(self, windows: Floats) -> Floats:
        """(windows, channels, times) to (windows,), higher for imagery."""


@dataclass(frozen=True)
class Calibration:
    name: str  # a decoder's, or erd
    model: Discriminant
    scale: Scale

    def effort(self, windows: Floats) -> float:
        return self.scale.effort(float(self.model.decision(windows).mean()))


def scale_from_rest(
    rests: Sequence[float],
    false_alarms: float,
    full: float | None = None,
    *,
    least_spread: float = 0.0,
) -> Scale:
    """From one value for each trial of rest, none of which the model was fitted on.

    The noise level is a prediction limit for one more such trial: the lower of Student's, which
    one lapse hardly moves, and one by rank, which a long tail toward deep rest does not inflate.
    Each is set below the stated rate, since taking the lower adds to it, and so does drift.
    """
    count, rest = len(rests), float(np.mean(rests))
    quantile = float(special.stdtrit(count - 1, 1 - false_alarms / 2))
    margin = quantile * max(float(np.std(rests, ddof=1)), least_spread) * math.sqrt(1 + 1 / count)
    if rank := int(0.8 * false_alarms * (count + 1)):
        margin = min(margin, sorted(rests)[-rank] - rest)
    margin = max(margin, 1e-9)
    reach = _HALVED_POWER if full is None else full - rest
    return Scale(rest, rest + margin, rest + max(reach, 2 * margin))


def spread_from_within(trials: Sequence[Floats], apart: int) -> float:
    """How much trials' means must vary, given how their windows do, `apart` being no overlap.

    A few trials can be alike by luck. Their many windows cannot.
    """
    separate = [trial[::apart] for trial in trials if len(trial) > apart]
    variances = [values.var(ddof=1) / len(values) for values in separate]
    return math.sqrt(np.mean(variances)) if variances else 0.0


class ErdModel:
    def __init__(self, names: Sequence[str], site: Sequence[str], sfreq: float) -> None:
        self._rows = [names.index(name) for name in site]
        # The average of a few electrodes would take the rhythm itself away.
        self._rereference = len(names) >= 3 * len(site)
        self._sfreq = sfreq

    def decision(self, windows: Floats) -> Floats:
        """(windows, channels, times) to (windows,): minus the log power, so more is more ERD."""
        local = windows[:, self._rows]
        if self._rereference:
            local = local - windows.mean(axis=1, keepdims=True)
        length = windows.shape[-1]
        power = np.abs(np.fft.rfft(local * np.hanning(length))) ** 2
        hertz = np.fft.rfftfreq(length, 1 / self._sfreq)
        bands = [
            power[..., (hertz >= low) & (hertz <= high)].mean(axis=(1, 2)) for low, high in _BANDS
        ]
        return -np.mean(np.log(np.maximum(bands, np.finfo(float).tiny)), axis=0)
