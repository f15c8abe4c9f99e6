"""What every test gives back."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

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
    # Given by whoever asks the question:
    scope: str = ""  # a patient, or ACROSS_PATIENTS
    unit: str = ""  # of analysis
    quantity: str = ""
    comparison: str = ""
    trusted: bool = True  # not if it is run only because a paper ran it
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
    """By Holm's method. A family is all that are given with the same scope and trust."""
    from statsmodels.stats.multitest import multipletests

    found = list(outcomes)
    families = defaultdict(list)
    for index, outcome in enumerate(found):
        if outcome.p is not None:
            families[outcome.scope, outcome.trusted].append(index)
    for members in families.values():
        adjusted = multipletests([found[index].p for index in members], method="holm")[1]
        for index, p in zip(members, adjusted, strict=True):
            found[index] = replace(found[index], p_corrected=float(p))
    return found
