"""A cross-validated accuracy against chance.

Folds are not independent: two trials that look alike vote for each other, once in each direction.
For a linear classifier on labels that mean nothing, this makes the accuracy's variance 1 + 2/π
times the binomial's. The binomial test is therefore made with that many times fewer trials.
"""

from collections.abc import Sequence

import numpy as np
from scipy import optimize, special

from analysis.statistics.intervals import TAIL
from analysis.statistics.outcome import Estimate, Outcome

INFLATION = 1 + 2 / np.pi
# A patient's mean accuracy follows the classifier's scores closely, and so loses no part of it.
INFLATION_ACROSS_PATIENTS = 2.0


def above_chance(accuracy: float, counts: Sequence[int], inflation: float = INFLATION) -> Outcome:
    """`accuracy` is balanced: the mean over classes, which have `counts` trials."""
    n = _worth(counts, inflation)
    right = accuracy * n
    low = special.betaincinv(right, n - right + 1, TAIL) if accuracy > 0 else 0.0
    high = special.betaincinv(right + 1, n - right, 1 - TAIL) if accuracy < 1 else 1.0
    effect = Estimate(accuracy, float(low), float(high))
    p = _luck(accuracy, n, 1 / len(counts))
    return Outcome("binomial test", tuple(counts), accuracy, p, "accuracy", effect)


def chance_limit(counts: Sequence[int], level: float, inflation: float = INFLATION) -> float:
    """The accuracy that guessing passes with the probability `level`; 1 if none is that rare."""
    n, guess = _worth(counts, inflation), 1 / len(counts)
    if _luck(1.0, n, guess) >= level:
        return 1.0
    return float(optimize.brentq(lambda accuracy: _luck(accuracy, n, guess) - level, 0.0, 1.0))


def _worth(counts: Sequence[int], inflation: float) -> float:
    """As many independent trials, in classes of one size, would tell as much."""
    return len(counts) ** 2 / sum(1 / count for count in counts) / inflation


def _luck(accuracy: float, n: float, guess: float) -> float:
    right = accuracy * n
    return float(special.betainc(right, n - right + 1, guess)) if right > 0 else 1.0
