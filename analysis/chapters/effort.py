"""Strength and score by shot and by condition, over several sessions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from analysis.chapters.chapter import Chapter, Row
from analysis.chapters.sentences import differences
from analysis.measures.axes import mean_of_known, standard_error
from analysis.recipes.measures import Effort
from analysis.report.plots import Curve, boxes_figure, curves_figure
from analysis.statistics.comparisons import Comparer, Samples
from analysis.study.study import Study, mapped, units_of, with_values
from foundation.wording import counted

_QUANTITIES = {
    "score": "the score (points)",
    "affected_uv": "the affected side's EMG (µV)",
    "healthy_uv": "the healthy side's EMG (µV)",
}


def write(study: Study, settings: Effort) -> Chapter | None:
    shots = list(_shots(study))
    # One session's own section has shown its scores already.
    if len(study.parts) == 1 and len({shot["condition"] for shot in shots}) < 2:
        return None
    columns = {key: words for key, words in _QUANTITIES.items() if any(s[key] for s in shots)}
    samples = {words: _samples(study, shots, key) for key, words in columns.items()}
    present = set().union(*map(with_values, samples.values()))
    if not (shown := study.shown(settings, present)):
        return None
    mean = np.mean([shot["score"] for shot in shots])
    chapter = Chapter("Strength and score")
    tests = Comparer(settings.test).each(samples, study.contrasts(settings, present))
    chapter.findings += differences(study, chapter.test("Between conditions", tests), "Effort")
    chapter.findings.append(
        f"{counted(len(shots), 'trial')} scored {mean:.1f} of 3 points on average."
    )
    curves = {
        _title(words): {name: _by_shot(shots, key, study.recipe.members(name)) for name in shown}
        for key, words in columns.items()
    }
    boxes = {_title(words): units_of(values, shown) for words, values in samples.items()}
    chapter.show(
        partial(curves_figure, curves, ("Trial within its session", ""), whole_numbers=True),
        "Score and strength, trial by trial",
        "The mean and its standard error over sessions. Microvolts also depend on where the "
        "electrodes sat, so compare days with care.",
    )
    draw = partial(boxes_figure, boxes, "")
    chapter.show(draw, "Score and strength by condition", f"Each dot is a {study.unit}.")
    chapter.tables["effort"] = shots
    chapter.method = (
        "Scores and EMG strength are those that each session stored for its valid trials."
    )
    return chapter


def _title(words: str) -> str:
    return words[4].upper() + words[5:]


def _shots(study: Study) -> Iterator[Row]:
    for part in study.parts:
        scored = (row for row in part.facts["trials"] if row.get("valid") and row.get("score"))
        for shot, row in enumerate(scored, 1):
            named = {"patient": part.facts["patient"], "condition": row["condition"]}
            place = {"file": row["file"], "trial": row["trial"], "shot": shot}
            yield named | place | {key: row.get(key) for key in _QUANTITIES}


def _samples(study: Study, shots: Sequence[Row], key: str) -> Samples:
    found: dict[str, dict[str, list[Any]]] = {p: defaultdict(list) for p in study.patients}
    for shot in shots:
        for label in study.labels(shot["condition"]):
            found[shot["patient"]][label].append(shot[key])
    return mapped(found, partial(np.array, dtype=float))


def _by_shot(shots: Sequence[Row], key: str, conditions: Sequence[str]) -> Curve:
    values = defaultdict(list)
    for shot in (shot for shot in shots if shot["condition"] in conditions):
        values[shot["shot"]].append(shot[key])
    columns = [np.array(values[number], dtype=float) for number in sorted(values)]
    mean, error = (np.array([*map(of, columns)]) for of in (mean_of_known, standard_error))
    return Curve(np.array(sorted(values)), mean, mean - error, mean + error)
