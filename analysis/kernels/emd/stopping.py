"""The rule that ends sifting, decided exactly from as few amplitudes as will do.

A few samples that break the rule prove that sifting goes on, so the amplitude is first measured
only at probes: the anchors, and the samples that fared worst last time. If those prove nothing, the
others are measured too, each until its amplitude is seen to be large enough.
"""

import numpy as np

from analysis.kernels.emd.workspace import ANCHOR_STEP, Probes, Workspace
from analysis.kernels.lanes import at
from analysis.kernels.running import part
from foundation.signals import Floats

# A mode's mean envelope, over its amplitude, exceeds the usual ratio on no more than this share of
# the samples, and the highest ratio on none.
USUAL_RATIO, UNUSUAL_SHARE, HIGHEST_RATIO = 0.075, 0.075, 0.75

# These change only the speed: the shares that are probed, while many or few break the rule.
_MANY, _PROBED_OF_MANY, _PROBED_OF_FEW = 0.4, 0.09, 0.16


@part
def guess_ratios(ratios: Floats) -> None:
    """Before the first sift nearly all samples break the rule, so any will do as probes."""
    for time in range(len(ratios)):
        ratios[time] = time % int(1 / _PROBED_OF_MANY) == 0


@part
def probe_the_likeliest(ratios: Floats, probes: Probes) -> int:
    many = _share_above(ratios, USUAL_RATIO) > _MANY
    wanted = _PROBED_OF_MANY if many else _PROBED_OF_FEW
    low, high = 1e-2, 1e4
    for _ in range(12):
        middle = np.sqrt(low * high)
        low, high = (middle, high) if _share_above(ratios, middle) >= wanted else (low, middle)
    n_probes = 0
    for time in range(len(ratios)):
        probes.times[at(n_probes)], probes.distances[time] = time, 0
        is_anchor = (time % ANCHOR_STEP == 0) | (time == len(ratios) - 1)
        n_probes += is_anchor | (ratios[time] > low)
    return _indexed(probes, n_probes)


@part
def probe_the_others(probes: Probes) -> int:
    n_probes = 0
    for time in range(len(probes.times)):
        probes.times[at(n_probes)], probes.distances[time] = time, 0
        n_probes += probes.before[time] == probes.before[at(time + 1)]
    return _indexed(probes, n_probes)


@part
def drop_settled(work: Workspace, n_probes: int, n_added: int, n_used: int) -> int:
    """Drop the probes that meet the rule already, with `n_added` of `n_used` directions."""
    times, _, _, distances = work.probes
    n_open = 0
    for probe in range(n_probes):
        time, so_far = times[probe], distances[probe]
        ratio = 2 * work.sizes[at(time)] / so_far
        work.ratios[at(time)] = n_added * ratio
        times[at(n_open)], distances[at(n_open)] = time, so_far
        n_open += n_used * ratio > USUAL_RATIO
    return _indexed(work.probes, n_open)


@part
def estimate_ratios(work: Workspace, n_used: int) -> None:
    """With the amplitude drawn straight from probe to probe."""
    times, before, _, distances = work.probes
    for time in range(1, len(work.ratios)):
        late, early = at(before[at(time)]), at(before[at(time)] - 1)
        share = (times[late] - time) * work.inverse[at(times[late] - times[early])]
        distance = distances[late] + (distances[early] - distances[late]) * share
        work.ratios[at(time)] = 2 * n_used * work.sizes[at(time)] / distance


@part
def count_breaches(work: Workspace, n_probes: int, n_used: int) -> int:
    """The probes above the usual ratio; one above the highest counts as all the samples."""
    n_breaches = 0
    for probe in range(n_probes):
        time = at(work.probes.times[probe])
        work.ratios[time] = ratio = 2 * n_used * work.sizes[time] / work.probes.distances[probe]
        n_breaches += (ratio > USUAL_RATIO) + (ratio > HIGHEST_RATIO) * len(work.sizes)
    return n_breaches


@part
def _share_above(ratios: Floats, limit: float) -> float:
    count = 0
    for time in range(len(ratios)):
        count += ratios[time] > limit
    return count / len(ratios)


@part
def _indexed(probes: Probes, n_probes: int) -> int:
    """Fill `before`, and hand the number on."""
    before, count = probes.before, 0
    for time in range(len(before)):
        before[time] = 0
    for probe in range(n_probes):
        before[at(probes.times[probe] + 1)] = 1
    for time in range(len(before)):
        before[time] = count = count + before[time]
    return n_probes
