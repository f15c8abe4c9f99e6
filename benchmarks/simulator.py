"""The simulated patient's mu and beta power beside that of real people.

python -m benchmarks.simulator
"""

import numpy as np

from benchmarks.parts import few, heading, row, run
from tests.support import band_power

SEEDS = range(100, 160)


def rhythms(data):
    groups = {
        "Real people": map(band_power.real_runs, band_power.complete_people(data)),
        "Simulated": map(band_power.simulated_runs, SEEDS),
        "Simulated, no spread or drift": (
            band_power.simulated_runs(seed, eeg_spread=0, eeg_drift=0) for seed in SEEDS
        ),
    }
    for title, people in groups.items():
        found = np.array([band_power.figures(runs) for runs in few(people)])
        heading(f"{title}: {len(found)}", "median", "lowest", "highest")
        for index, figure in enumerate(band_power.FIGURES):
            for band, values in zip(band_power.BANDS, found[:, index].T, strict=True):
                row(f"{band}, {figure}", np.percentile(values, (50, 0, 100)), ".2f")


if __name__ == "__main__":
    run(__doc__, rhythms)
