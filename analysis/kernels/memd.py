"""Multivariate empirical mode decomposition (Rehman and Mandic 2010)."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from analysis.kernels.checks import checked_count, checked_signal
from analysis.kernels.directions import hammersley_directions
from analysis.kernels.lanes import WIDTH
from analysis.kernels.running import in_chunks
from analysis.kernels.sifting import FEWEST_EXTREMA, sift
from foundation.signals import Floats

SHORTEST = FEWEST_EXTREMA + 2  # samples
MOST_MODES = 64  # each is about 1.6 times slower than the last, so no recording holds this many


def memd(
    x: ArrayLike, n_directions: int = 64, *, max_modes: int | None = None, scramble: bool = True
) -> Floats:
    """Split (channels, times) into (modes, channels, times), fastest first and the residue last.

    The modes are in the signal's unit and sum to it. After `max_modes` modes, all that is left is
    the residue. `scramble=False` keeps the plain Hammersley directions beyond 16 channels too.
    The method is Rehman and Mandic's (2010).
    """
    signal = checked_signal(x, "MEMD", shortest=SHORTEST, axes=("channels", "times"))
    directions = _directions(len(signal), checked_count(n_directions, "n_directions", 1), scramble)
    limit = MOST_MODES if max_modes is None else checked_count(max_modes, "max_modes", 1)
    modes = list(islice(_modes(signal, directions), limit))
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
    directions = _directions(signals.shape[1], n_directions, scramble)
    result = np.zeros((len(signals), n_modes + 1, *signals.shape[1:]))

    def decompose(rows: slice) -> None:
        for signal, modes in zip(signals[rows], result[rows], strict=True):
            for index, mode in enumerate(islice(_modes(signal, directions), n_modes)):
                modes[index] = mode
            modes[-1] = signal - sum(modes[:-1])

    in_chunks(decompose, len(signals), 1)
    return result


def _modes(signal: Floats, directions: Floats) -> Iterator[Floats]:
    # Offset and unit come off first, so that one floor for rounding error suits every signal.
    moved = signal - signal[:, :1]
    moved -= moved.mean(axis=1, keepdims=True)
    peak = np.abs(moved).max()
    rest = _in_blocks(moved / (peak or 1))
    while sift(mode := rest.copy(), directions):
        rest -= mode
        yield mode.swapaxes(1, 2).reshape(-1, signal.shape[1])[: len(signal)] * peak


def _in_blocks(rows: Floats) -> Floats:
    """(n, columns) -> (blocks, columns, WIDTH), filled up with zeros."""
    padded = np.pad(rows, ((0, -len(rows) % WIDTH), (0, 0)))
    return np.ascontiguousarray(padded.reshape(-1, WIDTH, rows.shape[1]).swapaxes(1, 2))


@lru_cache(maxsize=16)
def _directions(n_channels: int, n_directions: int, scramble: bool) -> Floats:
    return _in_blocks(hammersley_directions(n_channels, n_directions, scramble=scramble))
