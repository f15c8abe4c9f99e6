"""What every test gives back."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from foundation.signals import Floats
from foundation.wording import counted

ACROSS_PATIENTS = "all patients"


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float  # of the 95% interval
    high: float
    n: int = 0


@dataclass(frozen=True)
class Outcome:
    test: str
    n: tuple[int, ...]  # one number if the units are paired, else one for each group
    statistic: float | None = None
    p: float | None = None
    effect_name: str = ""
    effect: Estimate | None = None
    difference: Estimate | None = None  # in the quantity's own unit
    needs: int = 0  # the n without which the test was not run
    note: str = ""
    least_p: float = 0.0  # that a test of so few ranks can give
    # Given by whoever asks the question:
    scope: str = ""  # a patient, or ACROSS_PATIENTS
    unit: str = ""  # of analysis
    quantity: str = ""
    comparison: str = ""
    trusted: bool = True  # not if it is run only because a paper ran it
    after: str = ""  # the comparison of several conditions that this pair follows up
    p_corrected: float | None = None

    def about(
        self, scope: str, unit: str, quantity: str, comparison: str, *, trusted: bool = True
    ) -> Self:
        return replace(
            self, scope=scope, unit=unit, quantity=quantity, comparison=comparison, trusted=trusted
        )

    def holds(self, level: float) -> bool:
        return self.trusted and self.p_corrected is not None and self.p_corrected <= level

    @property
    def why_not(self) -> str:
        if not self.needs:
            return self.note
        had = " and ".join([*map(str, self.n[:-1]), counted(self.n[-1], self.unit)])
        each = " in each condition" * (len(self.n) > 1)
        return f"Too little data to test: {had}, where {self.needs} are needed{each}."


def corrected(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """By Holm's method. A family is all that are given with the same scope and trust.

    Pairs that follow up a test of several conditions are a family of their own, and count only if
    that test is significant. Otherwise no rank test of eight patients could ever be.
    """
    found = list(outcomes)
    run = {
        (o.scope, o.quantity, o.comparison): at
        for at, o in enumerate(found)
        if o.trusted and o.p is not None
    }
    families = defaultdict(list)
    for at, outcome in enumerate(found):
        if outcome.p is not None:
            gate = run.get((outcome.scope, outcome.quantity, outcome.after), -1)
            families[gate, outcome.scope, outcome.trusted].append(at)
    for (gate, _, _), members in sorted(families.items()):
        floor = (found[gate].p_corrected or 0.0) if gate >= 0 else 0.0
        for at, p in zip(members, holm([found[at].p or 0.0 for at in members]), strict=True):
            found[at] = replace(found[at], p_corrected=max(float(p), floor))
    return found


def holm(ps: Sequence[float]) -> Floats:
    """As statsmodels has it, which collects all garbage at each call and so takes far longer."""
    order = np.argsort(ps)
    stepped = np.maximum.accumulate(np.sort(ps) * np.arange(len(ps), 0, -1))
    return np.minimum(stepped, 1.0)[np.argsort(order)]
