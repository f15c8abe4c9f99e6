"""Multivariate empirical mode decomposition (Rehman and Mandic 2010)."""

import math
from functools import lru_cache
from itertools import count, islice

import numpy as np
from numpy.typing import ArrayLike

from analysis.kernels.checks import checked_count, checked_signal
from analysis.kernels.emd.extrema import FEWEST_EXTREMA
from analysis.kernels.emd.sifting import take_modes
from analysis.kernels.emd.workspace import Workspace, workspace_for
from analysis.kernels.running import in_chunks
from foundation.signals import Floats

SHORTEST = FEWEST_EXTREMA + 2  # samples
MOST_MODES = 64  # each is about 1.6 times slower than the last, so no recording holds this many
_MODES_A_CALL = 6
PLAIN_CHANNELS = 16


def memd(
    x: ArrayLike, n_directions: int = 64, *, max_modes: int | None = None, scramble: bool = True
) -> Floats:
    """Split (channels, times) into (modes, channels, times), fastest first and the residue last.

    The modes are in the signal's unit and sum to it. After `max_modes` modes, all that is left is
    the residue. `scramble=False` keeps the plain Hammersley directions beyond 16 channels too.
    The method is Rehman and Mandic's (2010).
    """
    signal = checked_signal(x, "MEMD", shortest=SHORTEST, axes=("channels", "times"))
    n_directions = checked_count(n_directions, "n_directions", 1)
    directions = hammersley_directions(len(signal), n_directions, scramble=scramble)
    limit = MOST_MODES if max_modes is None else checked_count(max_modes, "max_modes", 1)
    work, unit = _prepared(signal, directions)
    modes: list[Floats] = []
    while len(modes) < limit:
        room = np.empty((min(_MODES_A_CALL, limit - len(modes)), *signal.shape))
        n_found = take_modes(work, unit, room)
        modes.extend(room[:n_found])
        if n_found < len(room):
            break
    return np.stack([*modes, signal - sum(modes)])


def memd_batch(
    epochs: ArrayLike, n_modes: int, n_directions: int = 64, *, scramble: bool = True
) -> Floats:
    """`memd` of each of (epochs, channels, times), on all cores.

    Returns (epochs, n_modes + 1, channels, times): the first modes, zeros for those that an epoch
    lacks, and last the rest.
    """
    signals = checked_signal(
        epochs, "MEMD", shortest=SHORTEST, axes=("epochs", "channels", "times")
    )
    n_modes = checked_count(n_modes, "n_modes", 1, MOST_MODES)
    n_directions = checked_count(n_directions, "n_directions", 1)
    directions = hammersley_directions(signals.shape[1], n_directions, scramble=scramble)
    result = np.zeros((len(signals), n_modes + 1, *signals.shape[1:]))

    def decompose(rows: slice) -> None:
        for signal, modes in zip(signals[rows], result[rows], strict=True):
            take_modes(*_prepared(signal, directions), modes[:-1])
            modes[-1] = signal - sum(modes[:-1])

    in_chunks(decompose, len(signals), 1)
    return result


def _prepared(signal: Floats, directions: Floats) -> tuple[Workspace, float]:
    """Offset and unit come off first, so that one floor for rounding error suits every signal."""
    moved = signal - signal[:, :1]
    moved -= moved.mean(axis=1, keepdims=True)
    peak = float(np.abs(moved).max()) or 1.0
    return workspace_for(moved / peak, directions), peak


@lru_cache(maxsize=16)
def hammersley_directions(n_channels: int, n_directions: int, *, scramble: bool = True) -> Floats:
    """Unit vectors, (directions, channels), from Hammersley points (Rehman and Mandic 2010).

    Coordinates in large prime bases rise together, so that no direction would see the difference
    of two late channels. `scramble` permutes the digits of those after the sixteenth.
    """
    if n_channels == 1:
        return np.ones((1, 1))
    numbers = np.arange(1, n_directions + 1)
    if n_channels == 2:  # opposite directions share their envelopes, so half a circle is all
        angles = np.pi * (numbers - 0.5) / n_directions
        return np.column_stack([np.cos(angles), np.sin(angles)])
    first = 2 * (numbers + 0.5) / n_directions - 1
    if n_channels == 3:
        height, angles = np.minimum(first, 1), 2 * np.pi * _radical_inverse(numbers, np.arange(2))
        radius = np.sqrt(1 - height**2)
        return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), height])
    primes = (n for n in count(2) if all(n % k for k in range(2, math.isqrt(n) + 1)))
    columns = [first]
    for channel, base in enumerate(islice(primes, n_channels - 1), 1):
        digits = np.arange(base)
        if scramble and channel >= PLAIN_CHANNELS:
            np.random.RandomState(base).shuffle(digits[1:])  # numpy never changes this generator
        columns.append(2 * _radical_inverse(numbers, digits) - 1)
    columns[-1] = np.abs(columns[-1])  # the method's polar angles cover half of the sphere
    points = np.column_stack(columns)
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def _radical_inverse(numbers: np.ndarray, digits: np.ndarray) -> Floats:
    """The numbers, written with these digits, mirrored about the point."""
    fractions, weight = np.zeros(len(numbers)), 1.0
    while numbers.any():
        numbers, last = np.divmod(numbers, len(digits))
        weight /= len(digits)
        fractions += digits[last] * weight
    return fractions
