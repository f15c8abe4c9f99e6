"""Choosing the unit and the test: patients across a study, and trials within each patient."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from analysis.statistics import many_groups, two_groups
from analysis.statistics.outcome import ACROSS_PATIENTS, Outcome
from foundation.signals import Floats

# By patient, then by condition: an array with a row for each trial.
Samples = Mapping[str, Mapping[str, Floats]]


@dataclass(frozen=True)
class Comparer:
    method: str
    if_unequal: str = "welch"

    def between(self, samples: Samples, names: Sequence[str], quantity: str) -> Iterator[Outcome]:
        """A difference is the first condition's value less the second's."""
        comparison = " vs ".join(names)
        complete = self.complete(samples, names)
        if len(samples) > 1 and complete:
            table = np.array([[values.mean() for values in own] for own in complete.values()])
            yield self._repeated(table).about(ACROSS_PATIENTS, "patient", quantity, comparison)
        for patient, own in complete.items():
            yield self.independent(own).about(patient, "trial", quantity, comparison)

    def each(
        self, quantities: Mapping[str, Samples], contrasts: Iterable[Sequence[str]]
    ) -> Iterator[Outcome]:
        """A contrast of three or more is tested as a whole, and then pair by pair."""
        for (quantity, samples), names in product(quantities.items(), contrasts):
            yield from self.between(samples, names, quantity)
            for pair in combinations(names, 2) if len(names) > 2 else ():
                pairs = self.between(samples, pair, quantity)
                yield from (replace(outcome, after=" vs ".join(names)) for outcome in pairs)

    def from_zero(self, quantities: Mapping[str, Samples], names: list[str]) -> Iterator[Outcome]:
        for name, (quantity, samples) in product(names, quantities.items()):
            complete = self.complete(samples, [name])
            if len(samples) > 1 and complete:
                means = np.array([own.mean() for (own,) in complete.values()])
                yield self.paired(means).about(ACROSS_PATIENTS, "patient", quantity, name)
            # Always of the mean: single trials are skewed, so their median is not zero by chance.
            for patient, (own,) in complete.items():
                yield two_groups.one_sample_t(own).about(patient, "trial", quantity, name)

    def pooled(self, samples: Samples, names: Sequence[str], quantity: str) -> Iterator[Outcome]:
        """Of all patients' trials together, as if they were independent."""
        if complete := self.complete(samples, names).values():
            outcome = self.independent([*map(np.concatenate, zip(*complete, strict=True))])
            comparison = " vs ".join(names)
            yield outcome.about(ACROSS_PATIENTS, "trial", quantity, comparison, trusted=False)

    def complete(self, samples: Samples, names: Sequence[str]) -> dict[str, list[Floats]]:
        """The values under each name, of the patients who have them all."""
        found = {p: [_known(own, name) for name in names] for p, own in samples.items()}
        return {patient: own for patient, own in found.items() if all(map(len, own))}

    def paired(self, differences: Floats) -> Outcome:
        test = two_groups.signed_rank if self.method == "ranks" else two_groups.t_if_normal
        return test(differences)

    def _repeated(self, table: Floats) -> Outcome:
        if self.method != "anova" and table.shape[1] == 2:
            return self.paired(table[:, 0] - table[:, 1])
        test = many_groups.friedman if self.method == "ranks" else many_groups.repeated_anova
        return test(table)

    def independent(self, groups: list[Floats]) -> Outcome:
        if self.method == "ranks":
            return two_groups.rank_sum(*groups) if len(groups) == 2 else many_groups.kruskal(groups)
        if self.method == "t" and len(groups) == 2:
            return two_groups.welch_t(*groups)
        return many_groups.one_way_anova(groups, self.if_unequal)


def _known(own: Mapping[str, Floats], name: str) -> Floats:
    values = own.get(name, np.empty(0))
    return values[np.isfinite(values)]
