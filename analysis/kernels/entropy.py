"""Sample entropy, permutation entropy and the permutation disalignment index."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.kernels.checks import SignalError, checked_count, checked_number, checked_signal
from analysis.kernels.patterns import pattern_entropies, shared_pattern_sums
from analysis.kernels.running import in_chunks
from analysis.kernels.templates import LONGEST_TEMPLATE, count_matches
from foundation.signals import Floats

LONGEST_PATTERN = 10  # samples; its 3.6 million orders already outnumber any recording's samples
_CHUNK = 2**17  # samples that a thread takes at a time


def sample_entropy(x: ArrayLike, order: int = 2, tolerance: float = 0.2) -> Floats:
    """Sample entropy in nats (Richman and Moorman 2000), (..., times) -> (...).

    Two stretches match if all their samples differ by less than `tolerance` standard deviations
    of that signal. The result is NaN where no two stretches of `order` samples match, as in a flat
    signal, and infinite where some do but none that are a sample longer.
    """
    order = checked_count(order, "order", 1, LONGEST_TEMPLATE)
    tolerance = checked_number(tolerance, "tolerance")
    signal = checked_signal(x, "Sample entropy", shortest=order + 2)
    rows = _rows(signal)
    matches = np.empty((len(rows), 2))

    def count(chunk: slice) -> None:
        radii = tolerance * (rows[chunk] - rows[chunk, :1]).std(axis=1)
        count_matches(rows[chunk], rows[chunk].argsort(axis=1), radii, order, matches[chunk])

    in_chunks(count, len(rows), _rows_a_chunk(rows))
    with np.errstate(divide="ignore", invalid="ignore"):
        return _shaped(np.log(matches[:, 0] / matches[:, 1]), signal)


def permutation_entropy(x: ArrayLike, order: int = 3, delay: int = 1) -> Floats:
    """Permutation entropy in nats (Bandt and Pompe 2002), (..., times) -> (...).

    A pattern is the order of `order` samples that lie `delay` samples apart; of two equal ones the
    earlier counts as smaller. Divide by ln 2 for bits, or by ln(order!) for a value from 0 to 1.
    """
    order, delay, span = _checked_pattern(order, delay)
    signal = checked_signal(x, "Permutation entropy", shortest=span)
    rows = _rows(signal)
    entropies = np.empty(len(rows))
    in_chunks(
        lambda chunk: pattern_entropies(
            rows[chunk], order, delay, math.factorial(order), entropies[chunk]
        ),
        len(rows),
        8 * _rows_a_chunk(rows),
    )
    return _shaped(entropies, signal)


def disalignment(
    a: ArrayLike, b: ArrayLike, order: int = 3, delay: int = 1, alpha: float = 2
) -> Floats:
    """The permutation disalignment index (PDI) in nats, two of (..., times) -> (...).

    With p the shares of time at which both signals show each pattern, it is
    ln(sum(p ** alpha)) / (1 - alpha): low for coupled signals, and infinite if they never agree.
    Leading axes broadcast. This is as recalled from Mammone et al. (2017), not checked against it.
    """
    order, delay, span = _checked_pattern(order, delay)
    alpha = checked_number(alpha, "alpha", above=1)
    a, b = (checked_signal(values, "Disalignment", shortest=span) for values in (a, b))
    try:
        a, b = (np.broadcast_to(x, np.broadcast_shapes(a.shape, b.shape)) for x in (a, b))
    except ValueError as error:
        raise SignalError(
            f"Disalignment needs two signals of one shape, found {a.shape} and {b.shape}."
        ) from error
    first, second = _rows(a), _rows(b)
    sums = np.empty(len(first))
    in_chunks(
        lambda chunk: shared_pattern_sums(
            first[chunk], second[chunk], order, delay, math.factorial(order), alpha, sums[chunk]
        ),
        len(first),
        8 * _rows_a_chunk(first),
    )
    with np.errstate(divide="ignore"):
        return _shaped(np.log(1 / sums) / (alpha - 1), a)


def _checked_pattern(order: int, delay: int) -> tuple[int, int, int]:
    """Both, and the samples that a pattern spans."""
    order = checked_count(order, "order", 2, LONGEST_PATTERN)
    delay = checked_count(delay, "delay", 1)
    return order, delay, (order - 1) * delay + 1


def _rows(signal: Floats) -> Floats:
    """(signals, times). Always read-only, as numba would compile anew for the other kind."""
    rows = np.ascontiguousarray(signal).reshape(-1, signal.shape[-1]).view()
    rows.flags.writeable = False
    return rows


def _rows_a_chunk(rows: Floats) -> int:
    return max(1, _CHUNK // rows.shape[1])


def _shaped(values: Floats, signal: Floats) -> Floats:
    """One value a row, back in the signal's leading shape; a number for a single signal."""
    return values.reshape(signal.shape[:-1])[()]
