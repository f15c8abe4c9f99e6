"""One section of a report."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from analysis.statistics.comparisons import Samples
from analysis.statistics.outcome import Outcome, corrected
from analysis.study.study import Study, kept
from foundation.wording import listed

Row = Mapping[str, Any]
_CHECKS = {
    "Shapiro": "A t-test over patients was used only where Shapiro and Wilk's test allowed it.",
    "Levene": "A plain one-way ANOVA was used only where Levene's test allowed it.",
}


@dataclass(frozen=True)
class Picture:
    draw: Callable[[], Figure]  # called only when the page is made
    title: str
    caption: str


@dataclass(frozen=True)
class Listing:
    """A table in the page, with its cells as text."""

    title: str
    rows: Sequence[Mapping[str, str]]
    folded: bool = False


@dataclass
class Chapter:
    title: str
    findings: list[str] = field(default_factory=list)  # the first goes into the summary
    notes: list[str] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    families: dict[str, list[Outcome]] = field(default_factory=dict)
    tables: dict[str, Iterable[Row]] = field(default_factory=dict)  # each read once, into a TSV
    method: str = ""

    def show(self, draw: Callable[[], Figure], title: str, caption: str) -> None:
        self.pictures.append(Picture(draw, title, caption))

    def test(self, family: str, outcomes: Iterable[Outcome]) -> list[Outcome]:
        """Adds tests that are corrected together, and gives them back."""
        if found := corrected(outcomes):
            self.families[family] = found
        return found

    @property
    def tests_in_words(self) -> str:
        """Those that really ran."""
        run = [o for outcomes in self.families.values() for o in outcomes if o.p is not None]
        by_unit = {
            unit: dict.fromkeys(o.test for o in run if o.unit == unit)
            for unit in sorted({o.unit for o in run})
        }
        tests = "; ".join(f"over {unit}s, {listed(names)}" for unit, names in by_unit.items())
        checks = [words for key, words in _CHECKS.items() if any(key in o.note for o in run)]
        return " ".join([f"Tests: {tests}.", *checks]) if run else ""


def cells_of(rows: Iterable[Row], *keys: str) -> list[dict[str, str]]:
    return [{key.title(): str(row[key]) for key in keys} for row in rows]


def tidy(
    study: Study,
    columns: Mapping[str, Samples],
    axes: Mapping[str, Sequence[Any]],
    *,
    by_trial: bool = False,
) -> Iterator[Row]:
    """A row for each place along `axes`, in each patient and condition."""
    first, trials = next(iter(columns.values())), defaultdict(list)
    for row in kept(study.trial_rows()):
        trials[row["patient"], row["condition"]].append(
            {key: row[key] for key in ("file", "trial")}
        )
    for patient, own in first.items():
        for condition in (name for name in study.conditions if name in own):
            arrays = {name: samples[patient][condition] for name, samples in columns.items()}
            for place in np.ndindex(own[condition].shape):
                along = zip(axes.items(), place[by_trial:], strict=True)
                yield {
                    "patient": patient,
                    "condition": condition,
                    **(trials[patient, condition][place[0]] if by_trial else {}),
                    **{axis: labels[at] for (axis, labels), at in along},
                    **{name: float(values[place]) for name, values in arrays.items()},
                }
