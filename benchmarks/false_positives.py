"""How often each recipe's tables show a significant result in simulated studies with no effect.

python -m benchmarks.false_positives [RECIPE...]

A pool of patients is measured once. Each is a study of its own, and studies of eight are drawn
from the pool at random.
"""

import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.parts import sized
from tests.support.studies import families_of, measured, write_study

PATIENTS = sized(8, 1)
# By recipe: the pool, the studies, and what is changed so that the run takes minutes.
PLANS = {
    "imagery": (120, 100, ()),
    "basketball": (120, 200, ()),
    "early-stroke": (64, 200, ()),
    "football": (80, 60, ("measures.decoding.decoders=csp-lda", "measures.time_frequency=none")),
    "hand-movements": (48, 60, ("measures.decoding.decoders=csp-lda tangent-space",)),
    "trunk-bending": (64, 20, ("measures.decoding.decoders=svm", "clean=none")),
}


def count(recipe: str) -> dict[tuple[str, str], list[bool]]:
    size, studies, overrides = PLANS[recipe]
    size, studies = sized((size, studies), (PATIENTS, 1))
    random, seen = np.random.default_rng(0), {}
    with tempfile.TemporaryDirectory() as folder:
        pool = measured(write_study(Path(folder), recipe, size, planted=False), recipe, *overrides)
        for number in range(studies):
            parts = [pool.parts[at] for at in random.choice(size, PATIENTS, replace=False)]
            study = replace(pool, parts=parts)
            for (chapter, family), outcomes in families_of(study).items():
                found = defaultdict(list)
                for outcome in (outcome for outcome in outcomes if outcome.p is not None):
                    across = outcome.scope == study.scope
                    kind = "across patients" if across else "within a patient"
                    kind += ", as published" * (not outcome.trusted)
                    found[kind, number if across else outcome.scope].append(outcome.p_corrected)
                seen |= {(f"{chapter}: {family}", *key): min(p) <= 0.05 for key, p in found.items()}
    verdicts = defaultdict(list)
    for (table, kind, _), significant in seen.items():
        verdicts[table, kind].append(significant)
    return verdicts


def main() -> None:
    for recipe in sys.argv[1:] or PLANS:
        totals = defaultdict(list)
        for (table, kind), verdicts in count(recipe).items():
            print(f"  {table}, {kind}: {np.mean(verdicts):.1%} of {len(verdicts)}")
            totals[kind] += verdicts
        for kind, verdicts in totals.items():
            print(
                f"{recipe}, {kind}: {np.mean(verdicts):.1%} of {len(verdicts)} tables", flush=True
            )


if __name__ == "__main__":
    main()
