"""The arrays that sifting works in, made once for a signal.

A signal is held as (blocks, times, WIDTH), a block being 16 channels that are computed at once.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.kernels.lanes import WIDTH
from foundation.signals import Floats

Ints = NDArray[np.int64]
Span = tuple[int, int]  # the first, and the one after the last

MIRRORED = 2  # extrema of each kind, at each end
ANCHOR_STEP = 64  # samples
WORD = 4 * WIDTH  # bits


class Projections(NamedTuple):
    directions: Floats  # (directions, blocks * WIDTH)
    steps: Floats  # (channels, WORD): the steps in hand
    rising: Ints  # (directions, words): a bit for each step that is not still
    places: Ints  # for each of those steps, where an extremum before it would lie
    extrema: Ints  # of one projection: the first sample, the extrema, the last sample


class Spline(NamedTuple):
    times: Ints  # of the knots
    samples: Ints  # where each knot's value is, which is not its time if it is mirrored
    bends: Floats  # (knots, WIDTH): a sixth of the second derivative
    factors: Floats  # of the elimination that finds them
    pieces: Ints  # for each probe, the knot before it


class Probes(NamedTuple):
    times: Ints  # rising
    before: Ints  # for each sample and the end, the number of earlier probes
    squares: Floats  # of the distance between one direction's envelopes
    distances: Floats  # their sum over the directions


class Workspace(NamedTuple):
    rest: Floats  # the signal without the modes found so far
    mode: Floats
    mean: Floats  # at first only the anchors' rows, and the sum of the envelopes
    jumps: Floats  # of that sum's third derivative, over six
    anchor_bends: Floats  # (blocks, anchors, WIDTH)
    sizes: Floats  # (times,): the mean's length
    ratios: Floats  # of that to the amplitude; an estimate where there was no probe
    inverse: Floats  # 1 / index
    projections: Projections
    envelopes: tuple[Spline, Spline]
    probes: Probes


def workspace_for(signal: Floats, directions: Floats) -> Workspace:
    """For (channels, times) and (directions, channels)."""
    n_channels, n_times = signal.shape
    n_blocks, n_knots = math.ceil(n_channels / WIDTH), n_times // 2 + 2 * MIRRORED + 1
    rest, mode, mean, jumps = (_floats(n_blocks, n_times, WIDTH) for _ in range(4))
    blocks, lanes = np.divmod(np.arange(n_channels), WIDTH)
    rest[blocks, :, lanes] = signal
    padded = _floats(len(directions), n_blocks * WIDTH)
    padded[:, :n_channels] = directions

    def spline() -> Spline:
        bends, factors = _floats(n_knots, WIDTH), _floats(n_knots)
        return Spline(_ints(n_knots), _ints(n_knots), bends, factors, _ints(n_times + 1))

    return Workspace(
        rest,
        mode,
        mean,
        jumps,
        anchor_bends=_floats(n_blocks, n_times // ANCHOR_STEP + 2, WIDTH),
        sizes=_floats(n_times),
        ratios=_floats(n_times),
        inverse=1 / np.arange(2 * n_times).clip(1),
        projections=Projections(
            padded,
            steps=_floats(n_channels, WORD),
            rising=_ints(len(directions), n_times // WORD + 1),
            places=_ints(n_times),
            extrema=_ints(n_times),
        ),
        envelopes=(spline(), spline()),
        probes=Probes(_ints(n_times), _ints(n_times + 1), _floats(n_times), _floats(n_times)),
    )


def _ints(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


def _floats(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no load straddles two."""
    spare = np.zeros(math.prod(shape) + 8)
    return spare[-spare.ctypes.data // 8 % 8 :][: math.prod(shape)].reshape(shape)
