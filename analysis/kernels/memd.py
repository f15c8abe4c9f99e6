"""Multivariate empirical mode decomposition (Rehman and Mandic 2010)."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from analysis.kernels.checks import checked_count, checked_signal
from analysis.kernels.emd.directions import hammersley_directions
from analysis.kernels.emd.extrema import FEWEST_EXTREMA
from analysis.kernels.emd.sifting import take_modes
from analysis.kernels.emd.workspace import Workspace, workspace_for
from analysis.kernels.running import in_chunks
from foundation.signals import Floats

SHORTEST = FEWEST_EXTREMA + 2  # samples
MOST_MODES = 64  # each is about 1.6 times slower than the last, so no recording holds this many
_MODES_A_CALL = 6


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
    directions = _directions(signals.shape[1], n_directions, scramble)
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
def _directions(n_channels: int, n_directions: int, scramble: bool) -> Floats:
    return hammersley_directions(n_channels, n_directions, scramble=scramble)
