"""Each direction's two envelopes: their share of the mean, and their distance at the probes."""

import numpy as np

from analysis.kernels.emd.extrema import FEWEST_EXTREMA, list_extrema, mirrorings, place_knots
from analysis.kernels.emd.splines import anchor_time, count_anchors, cubic_at, fit, integrate
from analysis.kernels.emd.workspace import ANCHOR_STEP, Ints, Span, Spline, Workspace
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
def add_direction(
    work: Workspace, index: int, n_steps: int, tile: tuple[Span, Span], to_mean: bool
) -> bool:
    """Add to a tile's distances, and perhaps to its mean, if there are extrema enough."""
    (words, span), extrema = tile, work.projections.extrema
    n = list_extrema(work.projections, index, n_steps, words)
    if n < FEWEST_EXTREMA:
        return False
    edges = mirrorings(work.mode, work.projections, index, n, n_steps)
    (one, other), (_, before, squares, distances) = work.envelopes, work.probes
    count = place_knots(extrema, n, 0, edges, one)
    other_count = place_knots(extrema, n, 1, edges, other)
    _find_pieces(one, count, before, span)
    _find_pieces(other, other_count, before, span)
    summed = span if to_mean else (0, 0)
    for block in range(len(work.mode)):
        values = work.mode[block]
        fit(values, one, count, work.inverse, work.jumps[block], summed)
        fit(values, other, other_count, work.inverse, work.jumps[block], summed)
        if n < _SPARSE * (extrema[n] - extrema[1]):
            _add_squares_by_piece(values, span, work)
        else:
            _add_squares_by_probe(values, span, work)
        if to_mean:
            _add_anchors(values, work.mean[block], work.anchor_bends[block], span, work)
    for probe in range(at(before[span[0]]), at(before[span[1]])):
        distances[probe] += np.sqrt(squares[probe])
        squares[probe] = 0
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
def _find_pieces(spline: Spline, count: int, before: Ints, span: Span) -> None:
    """By counting knots, as a search would mispredict at every turn."""
    times, pieces = spline.times, spline.pieces
    first, stop, passed = at(before[span[0]]), at(before[span[1]]), 0
    for probe in range(first, stop):
        pieces[probe] = 0
    for k in range(1, count - 1):
        pieces[at(before[at(min(max(times[at(k)], span[0]), span[1]))])] += 1
    for probe in range(first, stop):
        pieces[probe] = passed = passed + pieces[probe]


@part
def _add_squares_by_probe(block: Floats, span: Span, work: Workspace) -> None:
    (one, other), (times, before, squares, _) = work.envelopes, work.probes
    for probe in range(before[span[0]], before[span[1]]):
        a = cubic_at(block, one, work.inverse, probe, times[at(probe)])[0]
        b = cubic_at(block, other, work.inverse, probe, times[at(probe)])[0]
        squares[at(probe)] += total((a - b) * (a - b))


@part
def _add_squares_by_piece(block: Floats, span: Span, work: Workspace) -> None:
    (one, other), (times, before, squares, _) = work.envelopes, work.probes
    first = before[span[0]]
    while first < before[span[1]]:
        start, end = times[at(first)], span[1] - 1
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
def _add_anchors(
    block: Floats, sums: Floats, anchor_bends: Floats, span: Span, work: Workspace
) -> None:
    one, other = work.envelopes
    for anchor in range(-(-span[0] // ANCHOR_STEP), count_anchors(len(block))):
        time = anchor_time(anchor, len(block))
        if time >= span[1]:
            break
        probe = work.probes.before[at(time)]
        a, _, a_bend, _ = cubic_at(block, one, work.inverse, probe, time)
        b, _, b_bend, _ = cubic_at(block, other, work.inverse, probe, time)
        store(sums, time, load(sums, time) + a + b)
        store(anchor_bends, anchor, load(anchor_bends, anchor) + a_bend + b_bend)
