"""Tests and estimates in plain words."""

import math
from collections.abc import Iterable, Mapping, Sequence

from analysis.recipes.values import describe_span
from analysis.statistics.outcome import Estimate, Outcome
from analysis.study.study import Study
from foundation.wording import counted, listed

_MOST_TOLD = 3
_APART = "; these were recorded one after the other, so time alone may explain it"


def number(value: float | None, digits: int = 3) -> str:
    if value is None or not math.isfinite(value):
        return "–"
    return f"{value:.{_decimals(abs(value), digits)}f}".replace("-", "−")


def with_interval(found: Estimate | None, digits: int = 3) -> str:
    if found is None:
        return "–"
    decimals = _decimals(max(abs(found.value), abs(found.low), abs(found.high)), digits)
    value, low, high = (f"{v:.{decimals}f}" for v in (found.value, found.low, found.high))
    return f"{value} ({low} to {high})".replace("-", "−")


def _decimals(size: float, digits: int) -> int:
    return min(6, max(0, digits - 1 - math.floor(math.log10(size)))) if 0 < size < math.inf else 0


def probability(p: float | None) -> str:
    return "–" if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}"


def bands_in_words(bands: Mapping[str, tuple[float, float]]) -> str:
    return listed(f"{name} ({describe_span(span, 'Hz')})" for name, span in bands.items())


def clear_ones(study: Study, outcomes: Iterable[Outcome]) -> list[Outcome]:
    """Those that speak for the whole study and survive correction, the surest first."""
    level = study.recipe.significance
    found = (o for o in outcomes if o.scope == study.scope and o.holds(level))
    return sorted(found, key=lambda outcome: outcome.p or 0.0)


def differences(study: Study, outcomes: Sequence[Outcome], subject: str) -> list[str]:
    """What a family of comparisons showed. `subject` is as it would begin a sentence."""
    clear = sorted(clear_ones(study, outcomes), key=lambda outcome: outcome.difference is None)
    surest = {outcome.comparison: outcome for outcome in reversed(clear)}
    told = [_difference(study, o) for o in clear if surest[o.comparison] is o][:_MOST_TOLD]
    told[1:] = [
        sentence.replace(_APART, "") if _APART in told[0] else sentence for sentence in told[1:]
    ]
    return told or nothing_clear(
        study, outcomes, f"{subject} showed no difference between conditions"
    )


def nothing_clear(study: Study, outcomes: Sequence[Outcome], claim: str) -> list[str]:
    """Nothing, if the tests could not have shown anything."""
    if _run(study, outcomes) and not _out_of_reach(study, outcomes):
        return [f"{claim} that could be told from chance."]
    return []


def too_few(study: Study, outcomes: Sequence[Outcome]) -> str:
    """One sentence for all the study's tests that were not run, or could never be significant."""
    if _out_of_reach(study, outcomes):
        return (
            f"There is too little data: with so few {study.unit}s, no effect however large could "
            f"be significant after correcting for {counted(len(_run(study, outcomes)), 'test')}."
        )
    untested = [o for o in outcomes if o.scope == study.scope and o.needs and o.trusted]
    if not untested:
        return ""
    needs = max(outcome.needs for outcome in untested)
    return (
        f"There is too little data for {counted(len(untested), 'statistical test')}, which would "
        f"need {counted(needs, untested[0].unit)}{' in each condition' * (study.unit == 'trial')}."
    )


def plain_quantity(outcome: Outcome) -> str:
    name, _, unit = outcome.quantity.partition(" (")
    return name + ", relative to its baseline," * (unit == "% change)")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _run(study: Study, outcomes: Sequence[Outcome]) -> list[Outcome]:
    return [o for o in outcomes if o.scope == study.scope and o.trusted and o.p is not None]


def _out_of_reach(study: Study, outcomes: Sequence[Outcome]) -> bool:
    run = _run(study, outcomes)
    return bool(run) and min(o.least_p for o in run) * len(run) > study.recipe.significance


def _difference(study: Study, outcome: Outcome) -> str:
    names = outcome.comparison.split(" vs ")
    quantity = capital(plain_quantity(outcome))
    caution = "" if study.interleaved(names) else _APART
    if outcome.difference is None:
        return f"{quantity} differed between {listed(repr(name) for name in names)}{caution}."
    direction = "higher" if outcome.difference.value > 0 else "lower"
    return f"{quantity} was {direction} in '{names[0]}' than in '{names[1]}'{caution}."
