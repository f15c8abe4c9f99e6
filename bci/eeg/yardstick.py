"""How far doing nothing gets today, judged as an effort is: by weights that never saw it."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from bci.eeg.stretches import Stretch, baseline
from foundation.signals import Floats

_WATCHING = 12  # the last trials of it that count
_PAUSES = 16
_SLOW = 0.04  # the variance that no length of trial averages away, as a share of one second's
_DOUBT = 5.0  # the spread within stretches counts for this many of them
_WILDEST = 3.0  # standard deviations; one talkative pause must not silence the next trials
_SLIGHT = 0.9  # standard errors

HeldOut = Callable[[Collection[int]], Floats]  # each stretch's value, from a fit without these


@dataclass(frozen=True)
class Yardstick:
    offset: float  # what watching and vibration alone do, against the pauses
    offset_error: float  # its variance, as a share of the next
    variance: float  # of one second's mean
    freedom: float

    def deviations(self, contrast: float, noise: float) -> float:
        """On the standard normal scale, if the patient does nothing."""
        spread = math.sqrt(self.variance * (noise + self.offset_error))
        t = (contrast - self.offset) / spread if spread else 0.0
        # Student's limit for one more trial, which few trials make wider.
        tail = max(float(special.stdtr(self.freedom, -abs(t))), 1e-300)
        return math.copysign(float(special.ndtri(tail)), t)


def noise_of(seconds: float, pauses: dict[int, float], stretches: Sequence[Stretch]) -> float:
    """A contrast's variance, as a share of one second's."""
    of_pauses = sum(weight**2 / stretches[place].seconds for place, weight in pauses.items())
    return 1 / seconds + of_pauses + _SLOW


def measure_nothing(stretches: Sequence[Stretch], held_out: HeldOut, within: float) -> Yardstick:
    """`within` is the variance of one second's mean, going by the windows of single stretches."""
    watched, paused = (
        _contrasts(stretches, held_out, kind, most)
        for kind, most in (("watching", _WATCHING), ("pause", _PAUSES))
    )
    offset, offset_error = 0.0, 0.0
    squares = list(paused[:, 0] ** 2 / paused[:, 1])
    if len(watched):
        contrasts, noises = watched.T
        offset_error = 1 / (1 / noises).sum()
        offset = offset_error * (contrasts / noises).sum()
        if len(watched) > 1:
            squares += list((contrasts - offset) ** 2 / (noises - offset_error))
    usual = max(within, float(np.median([within, *squares])) / 0.455)
    total = _DOUBT * within + np.minimum(squares, _WILDEST**2 * usual).sum()
    freedom = _DOUBT + len(squares)
    variance = float(total / freedom)
    return Yardstick(*_believed(float(offset), float(offset_error), variance), variance, freedom)


def _believed(offset: float, error: float, variance: float) -> tuple[float, float]:
    """An offset that is small against its own noise counts for less (Breiman's garrote)."""
    size = abs(offset) / math.sqrt(error * variance) if error * variance else 0.0
    if size <= _SLIGHT:
        return 0.0, error / 4
    return offset * (1 - (_SLIGHT / size) ** 2), error * min(1.0, size / 2)


def _contrasts(stretches: Sequence[Stretch], held_out: HeldOut, kind: str, most: int) -> Floats:
    """Each of the last stretches of a kind against its own baseline: rows of (contrast, noise)."""
    rows = []
    for place in [place for place, one in enumerate(stretches) if one.kind == kind][-most:]:
        if pauses := baseline(stretches[:place]):
            values = held_out([place, *pauses])
            contrast = values[place] - sum(share * values[at] for at, share in pauses.items())
            rows.append((contrast, noise_of(stretches[place].seconds, pauses, stretches)))
    return np.array(rows).reshape(-1, 2)
