"""What the patients answered."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from analysis.chapters.chapter import Chapter, Listing, Row, cells_of
from analysis.chapters.sentences import clear_ones, nothing_clear
from analysis.recipes.measures import Questions
from analysis.report.plots import bars_figure
from analysis.statistics.outcome import Outcome
from analysis.statistics.two_groups import even_split, signed_rank
from analysis.study.study import Study

_MOST_CHOICES = 3  # a question with more is a scale, whose first two answers are no rivals


def write(study: Study, settings: Questions) -> Chapter | None:
    if not (rows := list(_answers(study))):
        return None
    chapter = Chapter("Questions", tables={"answers": rows})
    listed = cells_of(rows, "file", "question", "answer")
    chapter.listings.append(Listing("Every answer", listed, folded=len(study.parts) > 1))
    # Each patient counts once, with their latest answer.
    latest = {(row["question"], row["patient"]): row for row in rows}
    counts: dict[str, Counter[str]] = {}
    for (question, _), row in latest.items():
        counts.setdefault(question, Counter(dict.fromkeys(_choices(study, question), 0)))
        counts[question][row["answer"]] += 1
    pairs = _pairs(rows, settings.compare) if settings.compare else []
    if settings.compare and pairs:
        first, second = np.mean(pairs, axis=0)
        mean = " on average" * (len(pairs) > 1)
        names = settings.compare
        chapter.findings.append(
            f"'{names[0]}' was {first:.3g} and '{names[1]}' {second:.3g}{mean}."
        )
    if len(study.patients) == 1:
        return chapter
    tests = list(_splits(counts))
    if settings.compare and pairs:
        change = signed_rank(-np.diff(pairs).ravel())
        tests.append(replace(change, quantity="rating", comparison=" vs ".join(settings.compare)))
    found = chapter.test("Answers", (replace(o, scope=study.scope, unit="patient") for o in tests))
    verdicts = [_sentence(outcome, counts) for outcome in clear_ones(study, found)]
    verdicts = verdicts or nothing_clear(study, found, "The answers showed no leaning")
    chapter.findings = [" ".join(chapter.findings + verdicts)] * bool(chapter.findings + verdicts)
    draw = partial(bars_figure, counts, "Patients")
    chapter.show(draw, "The answers", "Each patient's latest.")
    chapter.method = (
        "Each patient's latest answers count. A question's first two choices are compared."
    )
    return chapter


def _answers(study: Study) -> Iterator[Row]:
    for facts in sorted((part.facts for part in study.parts), key=lambda facts: facts["started"]):
        for question, given in facts["answers"].items():
            if not given:
                continue
            choices = facts["questions"].get(question, {}).get("answers")
            yield {
                "patient": facts["patient"],
                "file": facts["label"],
                "question": question,
                "answer": _in_english(choices[given["place"]]) if choices else str(given["answer"]),
                "place": given["place"],
            }


def _choices(study: Study, question: str) -> list[str]:
    asked = (part.facts["questions"].get(question) for part in study.parts)
    return [_in_english(words) for words in next(filter(None, asked), {"answers": []})["answers"]]


def _in_english(words: Any) -> str:
    """So that patients who were asked in different languages are counted together."""
    return str(words.get("en") or next(iter(words.values())) if isinstance(words, dict) else words)


def _pairs(rows: Sequence[Row], questions: Sequence[str]) -> list[list[float]]:
    """Of each patient's latest session that has both. A rating is its number, or else its place."""
    sessions: dict[tuple[str, str], dict[str, float]] = {}
    for row in rows:
        value = float(row["answer"]) if row["answer"].isdecimal() else row["place"]
        sessions.setdefault((row["patient"], row["file"]), {})[row["question"]] = value
    latest = {
        patient: [given[question] for question in questions]
        for (patient, _), given in sessions.items()
        if set(questions) <= set(given)
    }
    return list(latest.values())


def _splits(counts: Mapping[str, Counter[str]]) -> Iterator[Outcome]:
    for question, own in counts.items():
        if 2 <= len(own) <= _MOST_CHOICES:
            (first, one), (second, other), *_ = own.items()
            outcome = even_split(one, other)
            yield replace(outcome, quantity=question, comparison=f"{first} vs {second}")


def _sentence(outcome: Outcome, counts: Mapping[str, Counter[str]]) -> str:
    if outcome.difference:
        return "That difference is significant."
    own = counts[outcome.quantity]
    ((answer, count),) = own.most_common(1)
    return f"On '{outcome.quantity}', {count} of {own.total()} patients answered '{answer}'."
