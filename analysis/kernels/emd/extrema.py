"""Where the projections turn, and the knots that this gives their envelopes."""

from analysis.kernels.emd.workspace import MIRRORED, WORD, Ints, Projections, Span, Spline
from analysis.kernels.lanes import (
    WIDTH,
    at,
    count_bits,
    load,
    lowest_bit,
    positive_bits,
    total,
    zeros,
)
from analysis.kernels.running import part
from foundation.signals import Floats

FEWEST_EXTREMA = 3
STILL = 1e-12  # a step this far below the signal's peak is rounding error
_TILE_EXTREMA, _TILE_WORDS = 800, 24  # a tile has at least as many
_MARGIN = 80  # extrema; a knot's pull on a spline falls to about a quarter from one to the next


@part
def project(signal: Floats, projections: Projections) -> int:
    """Fill `rising` and `places`, and count the steps. A flat top has its place in the middle."""
    directions, steps, rising, places, _ = projections
    n_steps = arrived = time = 0
    while time < signal.shape[1] - 1:
        word, n_held = n_steps // WORD, 0
        while time < signal.shape[1] - 1 and n_held < WORD:
            squares = zeros()
            for block in range(len(signal)):
                rows = signal[block]
                step = load(rows, time + 1) - load(rows, time)
                squares = squares + step * step
                for lane in range(min(WIDTH, len(steps) - block * WIDTH)):
                    change = rows[at(time + 1), lane] - rows[at(time), lane]
                    steps[at(block * WIDTH + lane), at(n_held)] = change
            if total(squares) > STILL**2:
                places[at(n_steps)] = (arrived + time) >> 1
                n_steps, n_held, arrived = n_steps + 1, n_held + 1, time + 1
            time += 1
        for index in range(len(directions)):
            rising[index, at(word)] = _rising_bits(steps, directions[index])
    return n_steps


@part
def _rising_bits(steps: Floats, direction: Floats) -> int:
    a = b = c = d = zeros() - STILL  # so that rounding never breaks a tie
    for channel in range(len(steps)):
        weight, row = direction[channel], 4 * channel
        a, b = a + load(steps, row) * weight, b + load(steps, row + 1) * weight
        c, d = c + load(steps, row + 2) * weight, d + load(steps, row + 3) * weight
    low = positive_bits(a) | positive_bits(b) << WIDTH
    return low | (positive_bits(c) | positive_bits(d) << WIDTH) << 2 * WIDTH


@part
def count_tiles(projections: Projections, n_steps: int) -> int:
    """Into how many stretches to cut a long signal, so that each stays in the processor's cache."""
    n_extrema = 0
    for word in range(_count_words(n_steps)):
        n_extrema += count_bits(_turns(projections.rising[0], word, n_steps))
    return max(1, min(n_extrema // _TILE_EXTREMA, _count_words(n_steps) // _TILE_WORDS))


@part
def tile_spans(places: Ints, n_steps: int, tile: int, n_tiles: int) -> tuple[Span, Span]:
    """A tile's words and its samples."""
    first = tile * _count_words(n_steps) // n_tiles
    stop = (tile + 1) * _count_words(n_steps) // n_tiles
    end = places[stop * WORD] if tile + 1 < n_tiles else len(places)
    return (first, stop), (places[first * WORD] if tile else 0, end)


@part
def list_extrema(projections: Projections, index: int, n_steps: int, words: Span) -> int:
    """Fill `extrema` with a direction's in these words and a margin, and return their number."""
    rising, places, extrema = projections.rising[index], projections.places, projections.extrema
    (first, stop), n_before, n_after, n = words, 0, 0, 0
    while first > 0 and n_before < _MARGIN:
        first -= 1
        n_before += count_bits(_turns(rising, first, n_steps))
    while stop < _count_words(n_steps) and n_after < _MARGIN:
        n_after += count_bits(_turns(rising, stop, n_steps))
        stop += 1
    for word in range(first, stop):
        turns = _turns(rising, word, n_steps)
        while turns:
            n += 1
            extrema[at(n)] = places[at(word * WORD + lowest_bit(turns))]
            turns ^= 1 << lowest_bit(turns)
    extrema[at(n + 1)] = len(places) - 1
    return n


@part
def _count_words(n_steps: int) -> int:
    return (n_steps + WORD - 1) // WORD


@part
def _turns(rising: Ints, word: int, n_steps: int) -> int:
    """A bit for each step of the word that goes another way than the step before."""
    bits, n_left = rising[at(word)], n_steps - word * WORD
    carry = rising[at(word - 1)] >> (WORD - 1) if word else bits
    turns = bits ^ (bits << 1 | carry & 1)
    return turns & ~(-1 << n_left) if n_left < WORD else turns


@part
def mirrorings(signal: Floats, projections: Projections, index: int, n: int, n_steps: int) -> tuple:
    """How the envelopes go on past each edge, by the rule of Rilling et al. (2003).

    Each is the sample to mirror about, and how many entries from the edge the mirrored ones begin.
    """
    extrema, direction = projections.extrema, projections.directions[index]
    rising, last = projections.rising[index], n_steps - 1
    first_sign = 2 * (rising[0] & 1) - 1
    last_sign = 2 * (rising[last // WORD] >> last % WORD & 1) - 1
    first_rise = first_sign * _rise(signal, direction, extrema[0], extrema[2])
    last_rise = last_sign * _rise(signal, direction, extrema[n - 1], extrema[n + 1])
    return (
        _mirroring(extrema, n, 0, 1, first_rise >= -STILL),
        _mirroring(extrema, n, n + 1, -1, last_rise >= -STILL),
    )


@part
def _rise(signal: Floats, direction: Floats, start: int, end: int) -> float:
    rise = zeros()
    for block in range(len(signal)):
        step = load(signal[block], end) - load(signal[block], start)
        rise = rise + step * load(direction, block)
    return total(rise)


@part
def _mirroring(extrema: Ints, n: int, edge: int, inwards: int, overshoots: bool) -> tuple[int, int]:
    if overshoots:  # the edge lies beyond the second extremum, so it counts as one itself
        return extrema[edge], 0
    nearest = extrema[edge + inwards]
    furthest = extrema[edge + inwards * min(2 * MIRRORED, n - 1)]
    if inwards * (2 * nearest - furthest - extrema[edge]) <= 0:
        return nearest, 2
    return extrema[edge], 1


@part
def place_knots(extrema: Ints, n: int, parity: int, edges: tuple, spline: Spline) -> int:
    """Give the spline a knot at every other extremum, and return the number of knots."""
    (left, left_skip), (right, right_skip) = edges
    times, samples, count = spline.times, spline.samples, 0
    index = min(left_skip + 2 * MIRRORED - 1, n)
    index -= (index ^ parity) & 1
    while index >= left_skip:
        times[at(count)], samples[at(count)] = 2 * left - extrema[at(index)], extrema[at(index)]
        count, index = count + 1, index - 2
    for k in range((n + parity) >> 1):
        times[at(count + k)] = samples[at(count + k)] = extrema[at(2 * k + 2 - parity)]
    count += (n + parity) >> 1
    index = n + 1 - right_skip
    index -= (index ^ parity) & 1
    while index > max(n + 1 - right_skip - 2 * MIRRORED, 0):
        times[at(count)], samples[at(count)] = 2 * right - extrema[at(index)], extrema[at(index)]
        count, index = count + 1, index - 2
    return count
