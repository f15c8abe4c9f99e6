"""How good one decoder's held-out predictions were."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn import metrics

from analysis.statistics.accuracy import (
    INFLATION,
    INFLATION_ACROSS_PATIENTS,
    above_chance,
    chance_limit,
)
from analysis.statistics.outcome import Estimate, Outcome
from analysis.statistics.two_groups import FEWEST, one_sample_t
from analysis.study.decoding_plan import Predictions, Variant
from analysis.study.study import Study
from foundation.signals import Floats


@dataclass(frozen=True, eq=False)
class Performance:
    found: Predictions
    study: Study
    split_by_patient: bool

    @property
    def name(self) -> str:
        return " vs ".join(self.found.contrast)

    @property
    def variant(self) -> Variant:
        return self.found.variant

    @property
    def quantity(self) -> str:
        return f"accuracy of {self.variant}"

    @property
    def guess(self) -> float:
        return 1 / len(self.found.contrast)

    @cached_property
    def by_patient(self) -> dict[str, float]:
        return {p: float(self._shares(p).diagonal().mean()) for p in self.found.labels}

    @cached_property
    def hits(self) -> NDArray[np.bool_]:
        labels, chances = self.found.of(*self.found.labels)
        return chances.argmax(axis=1) == labels

    @cached_property
    def accuracy(self) -> Estimate:
        """The mean of the patients'. With too few for a t-test, its interval is over trials."""
        mean = float(np.mean([*self.by_patient.values()]))
        if over := self._across_patients().difference:
            return Estimate(mean, over.low + self.guess, over.high + self.guess)
        effect = above_chance(mean, self._counts_of_the_mean).effect
        assert effect
        return effect

    @cached_property
    def limit(self) -> float:
        return chance_limit(
            self._counts_of_the_mean, self.study.recipe.significance, self._inflation
        )

    @property
    def confusion(self) -> Floats:
        return np.mean([self._shares(patient) for patient in self.by_patient], axis=0)

    @property
    def roc(self) -> tuple[Floats, Floats]:
        labels, chances = self.found.of(*self.found.labels)
        return metrics.roc_curve(labels, chances[:, 1])[:2]

    def tests(self) -> Iterator[Outcome]:
        if len(self.study.patients) > 1:
            yield self._across_patients().about(
                self.study.scope, "patient", self.quantity, self.name
            )
        for patient, accuracy in self.by_patient.items():
            outcome = above_chance(accuracy, self._counts(patient))
            yield outcome.about(patient, "trial", self.quantity, self.name)

    def rows(self) -> Iterator[dict[str, Any]]:
        for patient, accuracy in self.by_patient.items():
            labels, chances = self.found.of(patient)
            precision, recall, f1, _ = metrics.precision_recall_fscore_support(
                labels, chances.argmax(axis=1), average="macro", zero_division=0
            )
            areas = [metrics.roc_auc_score(labels == at, own) for at, own in enumerate(chances.T)]
            yield {
                **self._named(patient),
                "trials": len(labels),
                "accuracy": accuracy,
                "chance_limit": chance_limit(self._counts(patient), self.study.recipe.significance),
                "precision": float(precision),
                "recall": float(recall),
                "f1": float(f1),
                "auc": float(np.mean(areas)),
            }

    def confusion_rows(self) -> Iterator[dict[str, Any]]:
        names = self.found.contrast
        for patient in self.by_patient:
            for (truth, taken), count in np.ndenumerate(self._confusion(patient)):
                cell = {"truth": names[truth], "decoded_as": names[taken], "trials": int(count)}
                yield self._named(patient) | cell

    def _named(self, patient: str) -> dict[str, Any]:
        variant = self.variant
        named = {"patient": patient, "contrast": self.name, "decoder": variant.decoder}
        return named | {"window": variant.window, "channels": variant.subset}

    def _across_patients(self) -> Outcome:
        gains = np.array([*self.by_patient.values()]) - self.guess
        if len(gains) >= FEWEST and not np.ptp(gains):  # as when all are perfect; t needs a spread
            pooled = above_chance(gains[0] + self.guess, self._counts_of_the_mean, self._inflation)
            return replace(pooled, n=(len(gains),), note="Over trials, as all patients were alike.")
        return one_sample_t(gains, inflation=self._inflation if self.split_by_patient else 1.0)

    @property
    def _inflation(self) -> float:
        return INFLATION_ACROSS_PATIENTS if self.split_by_patient else INFLATION

    def _confusion(self, patient: str) -> NDArray[np.intp]:
        labels, chances = self.found.of(patient)
        counts = np.zeros((chances.shape[1],) * 2, dtype=np.intp)
        np.add.at(counts, (labels, chances.argmax(axis=1)), 1)
        return counts

    def _shares(self, patient: str) -> Floats:
        counts = self._confusion(patient)
        return counts / counts.sum(axis=1, keepdims=True)

    def _counts(self, patient: str) -> list[int]:
        return self._confusion(patient).sum(axis=1).tolist()

    @property
    def _counts_of_the_mean(self) -> list[int]:
        """As many trials of each class, from one patient, would be as exact as the mean of all."""
        counts = np.array([self._counts(patient) for patient in self.by_patient])
        return np.round(len(counts) ** 2 / (1 / counts).sum(axis=0)).astype(int).tolist()
