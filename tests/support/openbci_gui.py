"""When the OpenBCI GUI sends a Cyton's samples, and how they are stamped. After its source code.

On its default latency, the dongle hands over 3968 bytes at a time. With smoothing, each frame of
the GUI then lets out a little more than its share. They are sent ten at a time, and LSL stamps the
last of those with the time of sending.
"""

import math

import numpy as np

BURST = 3968 / 33 / 250  # seconds


def sent(seconds, rate=250, fps=60, smoothing=True, seed=0, lost=(0, 0)):
    """Each piece as (time of sending, stamps, true times). `lost` is a span that never arrives."""
    random = np.random.default_rng(seed)
    true = np.arange(round(seconds * rate)) / (rate * 1.0004)
    true = true[(true < lost[0]) | (true >= lost[1])]
    now = let_out = done = 0
    size = 10 if rate == 250 else 8
    while done + size <= len(true) and now < seconds + 2:
        frame = (1 + random.exponential(0.1)) / fps
        now += frame
        arrived = int(true.searchsorted(now // BURST * BURST))
        let_out = min(arrived, let_out + math.ceil(rate * frame)) if smoothing else arrived
        for count in range((let_out - done) // size):
            at = now + 0.0005 * count
            yield at, at - np.arange(size)[::-1] / rate, true[done : done + size]
            done += size


def read_every(pieces, poll=0.08):
    """(stamps, true times), as an inlet gets them, which waits for the rest of a burst."""
    polls, last, turn = {}, -1.0, 0
    for at, *piece in pieces:
        turn, last = turn if at - last < 0.002 else at // poll, at
        polls.setdefault(turn, []).append(piece)
    return [np.hstack(pieces) for pieces in polls.values()]
