"""Each direction's two envelopes: their share of the mean, and their distance at the probes."""

import numpy as np

from analysis.kernels.emd.extrema import FEWEST_EXTREMA, list_extrema, mirrorings, place_knots
from analysis.kernels.emd.splines import anchor_time, count_anchors, cubic_at, fit, integrate
from analysis.kernels.emd.workspace import Ints, Spline, Workspace
from analysis.kernels.lanes import WIDTH, at, load, store, total, zeros
from analysis.kernels.running import part
from foundation.signals import Floats

_SPARSE = 0.15  # extrema a sample; with fewer, neighbouring probes mostly share their cubics


@part
def clear_mean(work: Workspace) -> None:
    for sums in (work.mean, work.jumps, work.anchor_bends):
        for row in range(sums.size // WIDTH):
            store(sums, row, zeros())


@part
def add_direction(work: Workspace, index: int, n_steps: int, n_probes: int, to_mean: bool) -> bool:
    """Add to the probes' distances, and perhaps to the mean, if there are extrema enough."""
    n = list_extrema(work.projections, index, n_steps)
    if n < FEWEST_EXTREMA:
        return False
    edges, probes = mirrorings(work.mode, work.projections, index, n), work.probes
    one, other = work.envelopes
    count = place_knots(work.projections.extrema, n, 0, edges, one)
    other_count = place_knots(work.projections.extrema, n, 1, edges, other)
    _find_pieces(one, count, probes.before, n_probes)
    _find_pieces(other, other_count, probes.before, n_probes)
    for block in range(len(work.mode)):
        values = work.mode[block]
        fit(values, one, count, work.inverse, work.jumps[block])
        fit(values, other, other_count, work.inverse, work.jumps[block])
        if n < _SPARSE * len(values):
            _add_squares_by_piece(values, n_probes, work)
        else:
            _add_squares_by_probe(values, n_probes, work)
        if to_mean:
            _add_anchors(values, work.mean[block], work.anchor_bends[block], work)
    for probe in range(n_probes):
        probes.distances[probe] += np.sqrt(probes.squares[probe])
        probes.squares[probe] = 0
    return True


@part
def finish_mean(work: Workspace, n_used: int) -> None:
    mean = work.mean
    for block in range(len(mean)):
        integrate(work.jumps[block], work.anchor_bends[block], mean[block])
    for time in range(len(work.sizes)):
        squares = zeros()
        for block in range(len(mean)):
            value = load(mean[block], time) * (0.5 / n_used)
            store(mean[block], time, value)
            squares = squares + value * value
        work.sizes[time] = np.sqrt(total(squares))


@part
def _find_pieces(spline: Spline, count: int, before: Ints, n_probes: int) -> None:
    """By counting knots, as a search would mispredict at every turn."""
    times, pieces = spline.times, spline.pieces
    for probe in range(n_probes):
        pieces[probe] = 0
    for k in range(1, count - 1):
        pieces[at(before[at(min(max(times[at(k)], 0), len(before) - 1))])] += 1
    passed = 0
    for probe in range(n_probes):
        pieces[probe] = passed = passed + pieces[probe]


@part
def _add_squares_by_probe(block: Floats, n_probes: int, work: Workspace) -> None:
    (one, other), (times, _, squares, _) = work.envelopes, work.probes
    for probe in range(n_probes):
        a = cubic_at(block, one, work.inverse, probe, times[probe])[0]
        b = cubic_at(block, other, work.inverse, probe, times[probe])[0]
        squares[probe] += total((a - b) * (a - b))


@part
def _add_squares_by_piece(block: Floats, n_probes: int, work: Workspace) -> None:
    (one, other), (times, before, squares, _) = work.envelopes, work.probes
    first = 0
    while first < n_probes:
        start, end = times[at(first)], len(block) - 1
        a0, a1, a2, a3 = cubic_at(block, one, work.inverse, first, start)
        b0, b1, b2, b3 = cubic_at(block, other, work.inverse, first, start)
        c0, c1, c2, c3 = a0 - b0, a1 - b1, (a2 - b2) * 3, a3 - b3
        end = min(end, one.times[at(one.pieces[at(first)] + 1)])
        end = min(end, other.times[at(other.pieces[at(first)] + 1)])
        stop = before[at(end + 1)]
        for probe in range(first, stop):
            u = float(times[at(probe)] - start)
            gap = c0 + (c1 + (c2 + c3 * u) * u) * u
            squares[at(probe)] += total(gap * gap)
        first = stop


@part
def _add_anchors(block: Floats, sums: Floats, anchor_bends: Floats, work: Workspace) -> None:
    one, other = work.envelopes
    for anchor in range(count_anchors(len(block))):
        time = anchor_time(anchor, len(block))
        probe = work.probes.before[at(time)]
        a, _, a_bend, _ = cubic_at(block, one, work.inverse, probe, time)
        b, _, b_bend, _ = cubic_at(block, other, work.inverse, probe, time)
        store(sums, time, load(sums, time) + a + b)
        store(anchor_bends, anchor, load(anchor_bends, anchor) + a_bend + b_bend)
