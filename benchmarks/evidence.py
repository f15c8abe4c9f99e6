"""How often effort is said to stand out from doing nothing, rightly and wrongly.

python -m benchmarks.evidence
"""

import numpy as np
from scipy import stats

from bci.scoring.evidence import FEWEST_EFFORTS, SIGNIFICANCE, weigh
from benchmarks.parts import few, heading, row, run, sized
from tests.support import band_power
from tests.support.idling import drifting, with_pauses, with_watching

SESSIONS = sized(2000, 3)
DESIGNS = {  # how the trials are laid out, and how many values that takes
    "12 + 3": (with_watching, 15),
    "20 + 6": (with_watching, 26),
    "12 pauses": (with_pauses, 24),
}


def at_the_end(results):
    return weigh(results).verdict == "apart"


def at_any_time(results):
    return any(at_the_end(results[:seen]) for seen in range(FEWEST_EFFORTS, len(results) + 1))


def by_counts(results):
    found = weigh(results)
    table = [(rate.successes, rate.trials - rate.successes) for rate in (found.effort, found.idle)]
    return stats.fisher_exact(table, alternative="greater").pvalue <= SIGNIFICANCE


def shares(judge, series, gain=0.0):
    return [
        np.mean([judge(lay_out(values[:count], gain)) for values in series])
        for lay_out, count in DESIGNS.values()
    ]


def real_rests(data):
    """The fall of each band at each site, in runs of 26 rests with nothing to tell them apart."""
    for folder in few(band_power.complete_people(data)):
        runs = band_power.real_runs(folder)
        power = np.concatenate([run.power[run.cues == "T0"] for run in runs])
        for values in stats.zscore(-power.reshape(len(power), -1)).T:
            yield from (values[start : start + 26] for start in (0, 30, 60))


def verdicts(data):
    heading("No effort", *DESIGNS)
    plain = drifting(SESSIONS, 26, 0)
    row("simulated", shares(at_the_end, plain), ".1%")
    row("simulated, drifting", shares(at_the_end, drifting(SESSIONS, 26, 0.7)), ".1%")
    row("real rest", shares(at_the_end, list(real_rests(data))), ".1%")
    row("simulated, at any time", shares(at_any_time, plain), ".1%")
    for area in (0.8, 0.95):
        heading(f"Simulated effort with an AUC of {area}", *DESIGNS)
        gain = np.sqrt(2) * stats.norm.ppf(area)
        row("by ranks", shares(at_the_end, plain, gain), ".0%")
        row("by counts (Fisher)", shares(by_counts, plain, gain), ".0%")


if __name__ == "__main__":
    run(__doc__, verdicts)
