"""Turning a model's output into effort, with a known rate of false alarms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from bci.scoring.scale import Scale
from foundation.signals import Floats

FEWEST_RESTS = 3
_HALVED_POWER = math.log(2)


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
    rests: Sequence[float], false_alarms: float, full: float | None = None
) -> Scale:
    """From one value for each trial of rest, none of which the model was fitted on.

    The noise level is a prediction limit for one more such trial: the lower of Student's, which
    one lapse hardly moves, and one by rank, which a long tail toward deep rest does not inflate.
    Each is set below the stated rate, since taking the lower adds to it, and so does drift.
    """
    count, rest = len(rests), float(np.mean(rests))
    quantile = float(special.stdtrit(count - 1, 1 - false_alarms / 2))
    margin = quantile * float(np.std(rests, ddof=1)) * math.sqrt(1 + 1 / count)
    if rank := int(0.8 * false_alarms * (count + 1)):
        margin = min(margin, sorted(rests)[-rank] - rest)
    margin = max(margin, 1e-9)
    reach = _HALVED_POWER if full is None else full - rest
    return Scale(rest, rest + margin, rest + max(reach, 2 * margin))
