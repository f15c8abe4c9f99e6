"""Whether real imagery earns points in the everyday protocols, and doing nothing none.

python -m benchmarks.real_imagery [replays] [unrepeated] [nested]

Everybody is left out of the starting model that scores them.
"""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy import stats

from bci.eeg.learning import TUNING
from benchmarks.parts import few, heading, row, run, sized
from protocols.schema import Scoring
from tests.support import imagery
from tests.support.replays import CASES as ALL_CASES
from tests.support.replays import moved, replayed, rewarded

CASES, LIMBS = sized(ALL_CASES, ("imagery", "idle")), few(imagery.LIMBS)
LIMIT = stats.norm.isf(Scoring().false_alarms)


def replays(data):
    """Whole sessions, as they ship."""
    people = few(imagery.people(data))
    heading("Rewarded", *CASES, "never", "first, min", "moved", "in idle", "start, s")
    for limb in LIMBS:
        found = {case: [] for case in CASES}
        for person, case in product(people, CASES):
            results, first, _ = replayed(person, limb, case, imagery.model_without(person))
            found[case].append(results)
        shares = {case: list(map(rewarded, found[case])) for case in CASES}
        starts = [r.get("started") or np.inf for results in found["imagery"] for r in results]
        movement = [np.mean(list(map(moved, found[case]))) for case in ("imagery", "idle")]
        means, never = map(np.mean, shares.values()), shares["imagery"].count(0)
        row(limb, [*means, never, first / 60, *movement, np.median(starts)], ".2f")
        row("  imagery, by person", np.sort(shares["imagery"]), ".2f")


def _rates(people, limb, **options):
    """For each person, the shares of imagery and of rest that pass the stated limit."""
    sessions = (imagery.session(p, limb, imagery.model_without(p), **options) for p in people)
    return np.array([np.mean(values > LIMIT, axis=1) for values in sessions])


def unrepeated(data):
    """No sample twice, so that the decoder cannot know any rest by heart."""
    heading("Beyond the limit", "imagery", "rest")
    for limb in LIMBS:
        tuned, others = few(imagery.people(data)), imagery.people(data, complete=False)
        row(f"{limb}", _rates(tuned, limb).mean(axis=0), ".2f")
        row("  8 electrodes", _rates(tuned, limb, names=imagery.EIGHT[limb]).mean(axis=0), ".2f")
        others = few([p for p in others if len(imagery.trials_of(p)) >= 120])
        row(f"  {len(others)} other people", _rates(others, limb).mean(axis=0), ".2f")


def nested(data):
    """Each person gets the settings that did best on the others."""
    people = few(imagery.people(data))
    grid = [
        replace(TUNING, ridge=ridge, watching=watching, least_trust=trust)
        for ridge, watching, trust in product((0.25, 0.8, 2.5), (4.0, 12.0), (0.25, 1.0))
    ]
    grid = sized(grid, [grid[0], TUNING])
    heading("Beyond the limit", "imagery", "rest")
    for limb in LIMBS:
        rates = np.array([_rates(people, limb, tuning=tuning) for tuning in grid])
        gains = rates[..., 0] - rates[..., 1]
        chosen = (gains.sum(axis=1, keepdims=True) - gains).argmax(axis=0)
        row(f"{limb}, chosen on the others", rates[chosen, range(len(people))].mean(axis=0), ".2f")
        row("  as shipped", rates[grid.index(TUNING)].mean(axis=0), ".2f")


if __name__ == "__main__":
    run(__doc__, replays, unrepeated, nested)
