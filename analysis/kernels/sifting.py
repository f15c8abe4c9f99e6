"""MEMD's compiled core: one mean envelope, and the rule that ends sifting.

Signals are held as (blocks, times, WIDTH), a block being 16 channels that are computed at once.
"""

import numpy as np
from numpy.typing import NDArray

from analysis.kernels.lanes import WIDTH, load, positive_bits, store, total, zeros
from analysis.kernels.running import kernel, part
from foundation.signals import Floats

Ints = NDArray[np.int64]

MIRRORED = 2  # extrema of each kind, at each end
FEWEST_EXTREMA = 3
# A mode's mean envelope, over its amplitude, exceeds the usual ratio on no more than this share of
# the samples, and the highest ratio on none.
USUAL_RATIO, UNUSUAL_SHARE, HIGHEST_RATIO = 0.075, 0.075, 0.75
MOST_SIFTS = 1000
STILL = 1e-12  # a step this far below the signal's peak is rounding error


@part
def _find_turns(signal: Floats, directions: Floats, turns: Ints, places: Ints) -> int:
    """Where the projections on 16 directions, (channels, WIDTH), change course.

    Bit d of turns[i] says that projection d has an extremum at sample places[i]; a flat top has
    it in the middle. Returns the number of entries.
    """
    n_turns, n_channels = 0, len(directions)
    rising_before, arrived = 0, -1
    for time in range(signal.shape[1] - 1):
        projected, size = zeros(), zeros()
        for block in range(len(signal)):
            row = block * signal.shape[1] + time
            step = load(signal, row + 1) - load(signal, row)
            size = size + step * step
            for lane in range(min(WIDTH, n_channels - block * WIDTH)):
                change = signal[block, time + 1, lane] - signal[block, time, lane]
                projected = projected + load(directions, block * WIDTH + lane) * change
        if total(size) > STILL**2:
            rising = positive_bits(projected - STILL)  # so that rounding never breaks a tie
            if arrived >= 0:
                turns[n_turns] = (rising ^ rising_before) | rising_before << WIDTH
                places[n_turns] = (arrived + time) >> 1
                n_turns += rising != rising_before
            rising_before, arrived = rising, time + 1
    return n_turns


@part
def _mirroring(extrema: Ints, n: int, edge: int, inwards: int, overshoots: bool) -> tuple[int, int]:
    """How the envelopes go on past an edge, by the rule of Rilling et al. (2003).

    `extrema` holds the first sample, `n` extrema and the last sample; `edge` indexes an end of it.
    Returns the sample to mirror about, and how many entries from the edge the mirrored ones begin.
    """
    if overshoots:  # the edge lies beyond the second extremum, so it counts as one itself
        return extrema[edge], 0
    nearest = extrema[edge + inwards]
    furthest = extrema[edge + inwards * min(2 * MIRRORED, n - 1)]
    if inwards * (2 * nearest - furthest - extrema[edge]) <= 0:
        return nearest, 2
    return extrema[edge], 1


@part
def _place_knots(
    extrema: Ints, n: int, kind: int, left: tuple[int, int], right: tuple[int, int], knots: Ints
) -> int:
    """Rows of `knots` become (time, sample with its value), for every other extremum."""
    count = 0
    for index in range(min(left[1] + 2 * MIRRORED - 1, n), left[1] - 1, -1):
        if index & 1 == kind:
            knots[count, 0], knots[count, 1] = 2 * left[0] - extrema[index], extrema[index]
            count += 1
    for index in range(2 - kind, n + 1, 2):
        knots[count, 0] = knots[count, 1] = extrema[index]
        count += 1
    for index in range(n + 1 - right[1], max(n + 1 - right[1] - 2 * MIRRORED, 0), -1):
        if index & 1 == kind:
            knots[count, 0], knots[count, 1] = 2 * right[0] - extrema[index], extrema[index]
            count += 1
    return count


@part
def _fit_spline(block: Floats, knots: Ints, count: int, bends: Floats, ratios: Floats) -> None:
    """`bends` becomes a sixth of the not-a-knot cubic spline's second derivative at each knot."""
    before = float(knots[1, 0] - knots[0, 0])
    value = load(block, knots[1, 1])
    slope = (value - load(block, knots[0, 1])) * (1 / before)
    ratio, bend = 0.0, zeros()
    for k in range(1, count - 1):  # the Thomas algorithm
        after = float(knots[k + 1, 0] - knots[k, 0])
        next_value = load(block, knots[k + 1, 1])
        next_slope = (next_value - value) * (1 / after)
        below, diagonal, above = before, 2 * (before + after), after
        if count == 3:  # a parabola
            diagonal = 3 * (before + after)
        elif k == 1:
            diagonal = (before + after) * (before / after + 2)
            above = after - before * before / after
        elif k == count - 2:
            diagonal = (before + after) * (after / before + 2)
            below = before - after * after / before
        pivot = 1 / (diagonal - below * ratio)
        ratio, bend = above * pivot, (next_slope - slope - bend * below) * pivot
        ratios[k] = ratio
        store(bends, k, bend)
        before, value, slope = after, next_value, next_slope
    for k in range(count - 3, 0, -1):
        bend = load(bends, k) - bend * ratios[k]
        store(bends, k, bend)
    for end, inwards in ((0, 1), (count - 1, -1)):
        near, far = end + inwards, end + inwards * min(2, count - 2)
        reach = (knots[end, 0] - knots[near, 0]) / (knots[near, 0] - knots[near + inwards, 0])
        store(bends, end, load(bends, near) + (load(bends, near) - load(bends, far)) * reach)


@part
def _piece(block: Floats, knots: Ints, bends: Floats, k: int) -> tuple:
    """The cubic from knot k on, lowest power first."""
    length = float(knots[k + 1, 0] - knots[k, 0])
    value, bend, next_bend = load(block, knots[k, 1]), load(bends, k), load(bends, k + 1)
    slope = (load(block, knots[k + 1, 1]) - value) * (1 / length)
    return (
        value,
        slope - (bend * 2 + next_bend) * length,
        bend * 3,
        (next_bend - bend) * (1 / length),
    )


@part
def _add_envelopes(block: Floats, knots: Ints, bends: Floats, sums: Floats, gaps: Floats) -> None:
    """Add both envelopes to `sums`, and the square of their distance to `gaps`."""
    i = j = time = 0
    a0, a1, a2, a3 = _piece(block, knots[0], bends[0], 0)
    b0, b1, b2, b3 = _piece(block, knots[1], bends[1], 0)
    last = len(block) - 1
    while time <= last:
        while knots[0, i + 1, 0] <= time and knots[0, i + 1, 0] < last:
            i += 1
            a0, a1, a2, a3 = _piece(block, knots[0], bends[0], i)
        while knots[1, j + 1, 0] <= time and knots[1, j + 1, 0] < last:
            j += 1
            b0, b1, b2, b3 = _piece(block, knots[1], bends[1], j)
        end = min(knots[0, i + 1, 0], knots[1, j + 1, 0])
        end = end if end < last else last + 1
        u, v = float(time - knots[0, i, 0]), float(time - knots[1, j, 0])
        while time < end:
            a = a0 + (a1 + (a2 + a3 * u) * u) * u
            b = b0 + (b1 + (b2 + b3 * v) * v) * v
            store(sums, time, load(sums, time) + a + b)
            gaps[time] += total((a - b) * (a - b))
            time, u, v = time + 1, u + 1, v + 1


@kernel
def mean_envelope(signal: Floats, directions: Floats, mean: Floats, amplitude: Floats) -> int:
    """Fill `mean`, shaped as the signal, and `amplitude`, (times,).

    `directions` is (groups, channels, WIDTH), zero where unused. Returns how many of them had
    extrema enough to count.
    """
    n_blocks, n_times, _ = signal.shape
    most_knots = n_times // 2 + 2 * MIRRORED + 1
    turns, places = np.empty(n_times, np.int64), np.empty(n_times, np.int64)
    extrema, knots = np.empty(n_times + 2, np.int64), np.empty((2, most_knots, 2), np.int64)
    bends, ratios = np.empty((2, most_knots, WIDTH)), np.empty(most_knots)
    gaps = np.empty(n_times)
    for time in range(n_times):
        amplitude[time] = gaps[time] = 0
    for row in range(n_blocks * n_times):
        store(mean, row, zeros())
    n_used = 0
    for group in range(len(directions)):
        n_turns = _find_turns(signal, directions[group], turns, places)
        for lane in range(WIDTH):
            n = extrema[0] = 0
            for index in range(n_turns):
                extrema[n + 1] = places[index]
                n += turns[index] >> lane & 1
            if n < FEWEST_EXTREMA:
                continue
            n_used += 1
            extrema[n + 1] = n_times - 1
            first_rise = last_rise = 0.0
            for channel in range(directions.shape[1]):
                weight, block, at = (
                    directions[group, channel, lane],
                    channel // WIDTH,
                    channel % WIDTH,
                )
                first_rise += weight * (signal[block, extrema[2], at] - signal[block, 0, at])
                last_rise += weight * (
                    signal[block, n_times - 1, at] - signal[block, extrema[n - 1], at]
                )
            first_sign = 1 if turns[0] >> (WIDTH + lane) & 1 else -1
            last_sign = -first_sign if n & 1 else first_sign
            left = _mirroring(extrema, n, 0, 1, first_sign * first_rise >= -STILL)
            right = _mirroring(extrema, n, n + 1, -1, last_sign * last_rise >= -STILL)
            counts = (
                _place_knots(extrema, n, 0, left, right, knots[0]),
                _place_knots(extrema, n, 1, left, right, knots[1]),
            )
            for block in range(n_blocks):
                for kind in range(2):
                    _fit_spline(signal[block], knots[kind], counts[kind], bends[kind], ratios)
                _add_envelopes(signal[block], knots, bends, mean[block], gaps)
            for time in range(n_times):
                amplitude[time] += np.sqrt(gaps[time])
                gaps[time] = 0
    share = 0.5 / max(n_used, 1)
    for time in range(n_times):
        amplitude[time] *= share
    for row in range(n_blocks * n_times):
        store(mean, row, load(mean, row) * share)
    return n_used


@kernel
def sift(signal: Floats, directions: Floats) -> int:
    """Turn the signal into its fastest mode. Returns the envelopes it took; 0 if it has no mode."""
    n_blocks, n_times, _ = signal.shape
    mean, amplitude = np.empty((n_blocks, n_times, WIDTH)), np.empty(n_times)
    for done in range(MOST_SIFTS):
        if not mean_envelope(signal, directions, mean, amplitude):
            return done
        n_over_usual = n_over_highest = 0
        for time in range(n_times):
            size = 0.0
            for row in range(time, n_blocks * n_times, n_times):
                size += total(load(mean, row) * load(mean, row))
            n_over_usual += size > (USUAL_RATIO * amplitude[time]) ** 2
            n_over_highest += size > (HIGHEST_RATIO * amplitude[time]) ** 2
        if n_over_usual <= UNUSUAL_SHARE * n_times and not n_over_highest:
            return done + 1
        for row in range(n_blocks * n_times):
            store(signal, row, load(signal, row) - load(mean, row))
    return MOST_SIFTS
