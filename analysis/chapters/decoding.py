"""How well the conditions can be told apart, trial by trial."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from analysis.chapters.chapter import Chapter, Listing, Picture
from analysis.chapters.sentences import clear_ones, nothing_clear
from analysis.recipes.measures import Decoding
from analysis.report.decoding_figures import Bar, accuracy_figure, confusion_figure, roc_figure
from analysis.report.plots import bars_figure
from analysis.statistics.comparisons import Comparer
from analysis.statistics.outcome import Outcome
from analysis.statistics.two_groups import even_split
from analysis.study.decoding_plan import DecodingPlan
from analysis.study.performance import Performance
from analysis.study.study import Study
from foundation.wording import listed


def write(study: Study, settings: Decoding) -> Chapter | None:
    plan = DecodingPlan(study, settings)
    results = [Performance(found, study, plan.by_patient) for found in plan.run()]
    chapter = Chapter("Decoding", notes=list(dict.fromkeys(plan.notes)))
    if not results:
        return chapter if chapter.notes else None
    tests = chapter.test("Against chance", (o for result in results for o in result.tests()))
    chapter.findings += _findings(study, results, tests)
    first = [result for result in results if result.variant == plan.variants[0]]
    chapter.test("Between methods", _between_methods(study, settings, results, first))
    chapter.test("Between contrasts", _between_contrasts(study, settings, first))
    chapter.pictures += _pictures(study, results, first)
    several = len({result.name for result in results}) > 1
    rows = [({"Contrast": result.name} if several else {}) | _row(result) for result in results]
    chapter.listings.append(Listing("Performance", rows))
    chapter.tables["decoding"] = [row for result in results for row in result.rows()]
    chapter.tables["confusion"] = [row for result in results for row in result.confusion_rows()]
    _add_modes(chapter, results)
    chapter.method = _method(settings, plan)
    return chapter


def _findings(study: Study, results: Sequence[Performance], tests: Sequence[Outcome]) -> list[str]:
    by_name = {(result.name, result.quantity): result for result in results}
    told: dict[str, str] = {}
    for outcome in clear_ones(study, tests):
        result = by_name[outcome.comparison, outcome.quantity]
        if result.accuracy.value > result.guess:
            tried = sum(other.name == result.name for other in results)
            which = f"The clearest of {tried} decoders" if tried > 1 else "A decoder"
            told.setdefault(
                result.name,
                f"{which} ({result.variant}) told {listed(map(repr, result.found.contrast))} "
                f"apart in {result.accuracy.value:.0%} of new trials; guessing seldom passes "
                f"{result.limit:.0%}."
                + " Drift alone may do that."
                * (not study.interleaved(result.found.contrast)),
            )
    return [*told.values()] or nothing_clear(study, tests, "The decoders reached no accuracy")


def _between_methods(
    study: Study, settings: Decoding, results: Sequence[Performance], first: Sequence[Performance]
) -> Iterator[Outcome]:
    for one in first:
        for other in (r for r in results if r.name == one.name and r is not one):
            if len(study.patients) > 1:
                outcome = _paired(settings, one, other)
            elif len(one.hits) == len(other.hits):
                wins = (int(np.sum(a.hits > b.hits)) for a, b in ((one, other), (other, one)))
                outcome = replace(even_split(*wins), test="McNemar", unit="disputed trial")
            else:
                continue
            methods = f"{one.variant} vs {other.variant}"
            yield outcome.about(study.scope, outcome.unit, f"accuracy, {one.name}", methods)


def _between_contrasts(
    study: Study, settings: Decoding, first: Sequence[Performance]
) -> Iterator[Outcome]:
    for one, other in combinations(first, 2) if len(study.patients) > 1 else ():
        if one.guess == other.guess:
            contrasts = f"({one.name}) vs ({other.name})"
            yield _paired(settings, one, other).about(
                study.scope, "patient", one.quantity, contrasts
            )


def _paired(settings: Decoding, one: Performance, other: Performance) -> Outcome:
    shared = [patient for patient in one.by_patient if patient in other.by_patient]
    change = np.array([one.by_patient[patient] - other.by_patient[patient] for patient in shared])
    return replace(Comparer(settings.test).paired(change), unit="patient")


def _pictures(
    study: Study, results: Sequence[Performance], first: Sequence[Performance]
) -> Iterator[Picture]:
    several = len({result.variant for result in results}) > 1
    bars = {
        f"{r.name}: {r.variant}" if several else r.name: Bar(
            r.accuracy, r.guess, r.limit, [*r.by_patient.values()] * (len(study.patients) > 1)
        )
        for r in results
    }
    if len({result.name for result in results}) == 1 and several:
        bars = dict(zip((str(result.variant) for result in results), bars.values(), strict=True))
    yield Picture(
        partial(accuracy_figure, bars),
        "Accuracy beside chance",
        "On trials that the decoder had not seen. With so many trials, guessing passes the chance "
        f"limit {study.recipe.significance:.0%} of the time.",
    )
    if first:
        matrices = {result.found.contrast: result.confusion for result in first}
        caption = f"By the decoder '{first[0].variant}'. Each row adds up to 100%."
        yield Picture(partial(confusion_figure, matrices), "What was taken for what", caption)
    curves: dict[str, dict] = {}
    for result in (result for result in results if len(result.found.contrast) == 2):
        curves.setdefault(result.name, {})[str(result.variant)] = result.roc
    if curves:
        caption = "Of all held-out trials together. The diagonal is guessing."
        yield Picture(partial(roc_figure, curves), "ROC curves", caption)


def _row(result: Performance) -> dict[str, str]:
    rows, accuracy = list(result.rows()), result.accuracy
    low, high = max(0, accuracy.low), min(1, accuracy.high)
    means = {
        title: f"{np.mean([row[title.casefold()] for row in rows]):.2f}"
        for title in ("Precision", "Recall", "F1", "AUC")
    }
    return {
        "Decoder": str(result.variant),
        "Trials": str(len(result.hits)),
        "Accuracy": f"{accuracy.value:.0%} ({low:.0%} to {high:.0%})",
        "Chance limit": f"{result.limit:.0%}",
        **means,
    }


def _add_modes(chapter: Chapter, results: Sequence[Performance]) -> None:
    counts = {
        result: Counter(mode for fold in result.found.modes for mode in fold)
        for result in results
        if result.found.modes
    }
    if not counts:
        return
    modes = range(1, 1 + max(mode for own in counts.values() for mode in own))
    bars = {str(r.variant): {f"mode {m}": own[m] for m in modes} for r, own in counts.items()}
    caption = (
        "By forward selection, anew in each fold. Mode 1 is the fastest, where muscle shows too."
    )
    draw = partial(bars_figure, bars, "Folds that chose it")
    chapter.show(draw, "Which modes MECN chose", caption)
    chapter.tables["modes"] = [
        {"contrast": r.name, "decoder": str(r.variant), "mode": mode, "folds": own[mode]}
        for r, own in counts.items()
        for mode in modes
    ]


def _method(settings: Decoding, plan: DecodingPlan) -> str:
    split = (
        "of whole patients"
        if plan.by_patient
        else "within each sitting, each a run of neighbouring trials of every class"
    )
    folds = " or ".join(map(str, sorted(plan.fold_counts)))
    fewer = settings.split_by == "patient" and not plan.by_patient
    return (
        f"Decoders ({', '.join(plan.decoders)}{'; as published' * settings.as_published}) were "
        f"cross-validated in {folds} folds {split}"
        f"{', as there were too few patients to split by them' * fewer}. All that learns from "
        "labels was fitted inside the folds, and a trial's epochs stayed together. Accuracy is the "
        "mean over classes. Its chance limit is binomial, widened for the dependence between folds."
    )
