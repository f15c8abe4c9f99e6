"""Cubic splines through a block's samples, and their sum.

A sum of cubic splines is a cubic spline. So each adds only the jumps of its third derivative, at
its knots, and the sum is integrated once. Its true value at the anchors bounds the rounding error.
"""

from analysis.kernels.emd.workspace import ANCHOR_STEP, Span, Spline
from analysis.kernels.lanes import Lanes, at, load, store, zeros
from analysis.kernels.running import part
from foundation.signals import Floats


@part
def fit(
    block: Floats, spline: Spline, count: int, inverse: Floats, jumps: Floats, span: Span
) -> None:
    """Find the bends of the not-a-knot spline with `count` knots, and add its jumps in `span`."""
    times, samples, bends, factors, _ = spline
    before, value = float(times[1] - times[0]), load(block, samples[1])
    slope = (value - load(block, samples[0])) * (1 / before)
    # The Thomas algorithm. Its factor is kept as a fraction, so that no step waits for a division.
    numerator, denominator, bend = 0.0, 1.0, zeros()
    for k in range(1, count - 1):
        length = times[at(k + 1)] - times[at(k)]
        after, next_value = float(length), load(block, samples[at(k + 1)])
        next_slope = (next_value - value) * inverse[at(length)]
        below, diagonal, above = before, 2 * (before + after), after
        if count == 3:  # a parabola
            diagonal = 3 * (before + after)
        elif k == 1:
            diagonal = (before + after) * (before / after + 2)
            above = after - before * before / after
        elif k == count - 2:
            diagonal = (before + after) * (after / before + 2)
            below = before - after * after / before
        divisor = diagonal * denominator - below * numerator
        pivot = denominator / divisor
        numerator, denominator = above * denominator, divisor
        if k % 8 == 0:  # or the fraction would overflow
            numerator, denominator = above * pivot, 1.0
        bend = (next_slope - slope) * pivot - bend * (below * pivot)
        factors[at(k)] = above * pivot
        store(bends, k, bend)
        before, value, slope = after, next_value, next_slope
    time, third = 0, zeros()  # sample 0 is an anchor, so what lands there is never read
    for k in range(count - 3, 0, -1):
        later, bend = bend, load(bends, k) - bend * factors[at(k)]
        store(bends, k, bend)
        earlier = (later - bend) * inverse[at(times[at(k + 1)] - times[at(k)])]
        store(jumps, time, load(jumps, time) + third - earlier)
        is_inside = at(times[at(k)] - span[0]) < at(span[1] - span[0])
        time, third = times[at(k)] * is_inside, earlier
    for end, inwards in ((0, 1), (count - 1, -1)):
        near, far = end + inwards, end + inwards * min(2, count - 2)
        reach = (times[end] - times[near]) / (times[near] - times[near + inwards])
        store(bends, end, load(bends, near) + (load(bends, near) - load(bends, far)) * reach)


@part
def cubic_at(
    block: Floats, spline: Spline, inverse: Floats, probe: int, time: int
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The spline's value, slope, bend and the bend's slope at a probe."""
    times, samples, bends, _, pieces = spline
    k = pieces[at(probe)]
    past, ahead = time - times[at(k)], times[at(k + 1)] - time
    per_sample = inverse[at(past + ahead)]
    share, first = past * per_sample, load(block, samples[at(k)])
    rise = load(block, samples[at(k + 1)]) - first
    last_bend, next_bend = load(bends, k), load(bends, k + 1)
    bend, third = last_bend + (next_bend - last_bend) * share, (next_bend - last_bend) * per_sample
    sag = last_bend + bend + next_bend
    value = first + rise * share - sag * (past * ahead)
    return value, rise * per_sample + sag * (past - ahead) - third * (past * ahead), bend, third


@part
def count_anchors(n_times: int) -> int:
    return (n_times - 2) // ANCHOR_STEP + 2


@part
def anchor_time(anchor: int, n_times: int) -> int:
    return min(anchor * ANCHOR_STEP, n_times - 1)


@part
def integrate(jumps: Floats, anchor_bends: Floats, sums: Floats) -> None:
    """Fill `sums` between its anchors. The jumps turn into bends on the way."""
    for anchor in range(count_anchors(len(sums)) - 1):
        start, end = anchor_time(anchor, len(sums)), anchor_time(anchor + 1, len(sums))
        _sum_twice(jumps, start, end, load(anchor_bends, anchor), load(anchor_bends, anchor + 1))
        for row in range(start + 1, end):
            store(sums, row, load(jumps, row - 1) + load(jumps, row) * 4 + load(jumps, row + 1))
        _sum_twice(sums, start, end, load(sums, start), load(sums, end))


@part
def _sum_twice(rows: Floats, start: int, end: int, first: Lanes, last: Lanes) -> None:
    """Turn second differences, between two rows, into values that run from `first` to `last`."""
    value, slope = first, zeros()
    for row in range(start + 1, end):
        value, slope = value + slope, slope + load(rows, row)
        store(rows, row, value)
    tilt = (last - value - slope) * (1 / (end - start))
    for row in range(start + 1, end):
        store(rows, row, load(rows, row) + tilt * (row - start))
    store(rows, start, first)
    store(rows, end, last)
