"""Writing a report's page, its tables and results.json."""

import contextlib
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

from analysis.chapters import sentences
from analysis.chapters.chapter import Picture, Row
from analysis.report.contents import Contents
from analysis.report.drawing import as_data_uri, house_style, templates_of
from analysis.session.findings import Findings
from analysis.session.pictures import rates_picture, strength_picture
from analysis.statistics.outcome import Estimate
from analysis.study.sittings import LeftOut
from analysis.study.workers import Progress
from foundation.errors import UserError
from foundation.events import BadChannel
from foundation.tables import write_tsv
from foundation.text_files import read_versioned_json, write_atomically, write_json
from records.recorder import TRIAL_COLUMNS, TRIALS
from records.sessions import versions

FORMAT = 1
PAGE, RESULTS = "report.html", "results.json"
_PACKAGES = ("mne-connectivity", "numba", "pyriemann", "scikit-learn", "statsmodels", "torch")
_TEMPLATES = templates_of("analysis.report")
_TEMPLATES.filters |= {"p": sentences.probability, "interval": sentences.with_interval}


def write_report(
    contents: Contents, left_out: Sequence[LeftOut], out: Path, progress: Progress
) -> Path:
    study, tests = contents.study, list(_test_rows(contents))
    page = render_page(contents, left_out, progress)
    tables: dict[str, Iterable[Row]] = {"tests": tests}
    for chapter in contents.chapters:
        tables |= chapter.tables
    own = _session_tables(contents.session) if contents.session else {}
    out.mkdir(parents=True, exist_ok=True)
    names = [n for n, rows in (tables | own).items() if _write_table(out, n, rows, contents)]
    results = {
        "title": contents.title,
        "origin": "+".join(study.origins),
        "summary": contents.cautions + contents.summary,
        **(_session_results(contents.session) | own if contents.session else {}),
        "patients": study.patients,
        "findings": {
            chapter.title: chapter.findings + chapter.notes for chapter in contents.chapters
        },
        "tests": tests,
        "recipe": study.recipe.model_dump(mode="json", exclude_none=True),
        "inputs": [{"path": path, "sha256": digest} for path, digest in contents.hashes.items()],
    }
    return _finish(out, page, results, [f"{name}.tsv" for name in names], left_out)


def write_index(studies: Mapping[str, Contents], left_out: Sequence[LeftOut], out: Path) -> Path:
    results = {"reports": [f"{name}/{RESULTS}" for name in studies]}
    page = _TEMPLATES.get_template("index.html").render(studies=studies, left_out=left_out)
    return _finish(out, page, results, [], left_out)


def _finish(
    out: Path, page: str, results: dict[str, Any], tables: list[str], left_out: Sequence[LeftOut]
) -> Path:
    _remove_stale_tables(out, [*tables, TRIALS])
    used = versions() | {name: metadata.version(name) for name in _PACKAGES}
    rest = {"left_out": [*map(asdict, left_out)], "tables": tables, "versions": used}
    write_json(out / RESULTS, _finite({"format": FORMAT, **results, **rest}))
    write_atomically(out / PAGE, page)
    return out / PAGE


def _remove_stale_tables(out: Path, current: Sequence[str]) -> None:
    """Those of another recipe would pass for this report's."""
    with contextlib.suppress(UserError):
        for name in read_versioned_json(out / RESULTS, newest=FORMAT).get("tables", ()):
            if re.fullmatch(r"[a-z_]+\.tsv", str(name)) and name not in current:
                (out / name).unlink(missing_ok=True)


def _write_table(out: Path, name: str, rows: Iterable[Row], contents: Contents) -> bool:
    """Every row says where its data came from, since tables travel without their report."""
    remaining, study = iter(rows), contents.study
    if (first := next(remaining, None)) is None:
        return False
    marks: dict[str, dict[str, Any]] = {}
    for patient in study.patients:
        own = [part.facts for part in study.parts if part.facts["patient"] == patient]
        marks[patient] = {"origin": "+".join(sorted({facts["origin"] for facts in own}))}
        marks[patient]["mirrored"] = own[0]["mirrored"]
    whole = {"origin": "+".join(study.origins)}
    mirrored = "condition" in first and any(mark["mirrored"] for mark in marks.values())
    columns = list(dict.fromkeys([*first, "origin", *["mirrored"] * mirrored]))
    marked = (
        {**marks.get(r.get("patient", ""), whole), **r} for r in itertools.chain([first], remaining)
    )
    write_tsv(out / f"{name}.tsv", columns, marked)
    return True


def _test_rows(contents: Contents) -> Iterator[Row]:
    for chapter in contents.chapters:
        for family, outcomes in chapter.families.items():
            for found in outcomes:
                yield {
                    "chapter": chapter.title,
                    "family": family,
                    "patient": found.scope,
                    "quantity": found.quantity,
                    "comparison": found.comparison,
                    "test": found.test,
                    "unit": found.unit,
                    "n": ", ".join(map(str, found.n)),
                    "statistic": found.statistic,
                    "p": found.p,
                    "p_holm": found.p_corrected,
                    "significant": found.holds(contents.study.recipe.significance),
                    "effect_name": found.effect_name,
                    **_with_interval("effect", found.effect),
                    **_with_interval("difference", found.difference),
                    "trusted": found.trusted,
                    "note": found.why_not,
                }


def _with_interval(column: str, estimate: Estimate | None) -> Row:
    parts = {column: "value", f"{column}_low": "low", f"{column}_high": "high"}
    return {name: getattr(estimate, part, None) for name, part in parts.items()}


def _session_tables(found: Findings) -> dict[str, list[Row]]:
    origin = {"origin": found.setup.origin}
    return {
        "scores": [
            {key: getattr(row, key) for key in TRIAL_COLUMNS} | origin for row in found.scored
        ],
        "thresholds": [change.stored() for change in found.thresholds],
        "strength": list(found.strength),
    }


def _session_results(found: Findings) -> dict[str, Any]:
    return {
        "status": found.status,
        "recorded_seconds": found.seconds,
        "rescored_alike": found.rescored_alike,
        "streams": [asdict(stream) for stream in found.streams],
        "headset_frames": found.frames,
        "decoders": [fit.stored() for fit in found.decoders],
        "evidence": asdict(found.evidence) if found.evidence else None,
        "channel_faults": [fault.stored() for fault in found.logged(BadChannel)],
    }


def _finite(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def render_page(contents: Contents, left_out: Sequence[LeftOut], progress: Progress) -> str:
    strength = strength_picture(contents.session) if contents.session else None
    rates = rates_picture(contents.session) if contents.session else None
    within = (picture for chapter in contents.chapters for picture in chapter.pictures)
    pictures: list[Picture] = [*filter(None, (rates, contents.picture, strength)), *within]
    images = {}
    with house_style():
        for done, picture in enumerate(pictures):
            progress("Drawing", done, len(pictures))
            images[picture] = _drawn(picture)
    progress("Drawing", len(pictures), len(pictures))
    return _TEMPLATES.get_template("report.html").render(
        contents=contents,
        study=contents.study,
        left_out=left_out,
        images=images,
        strength=strength,
        rates=rates,
        too_few=partial(sentences.too_few, contents.study),
        version=versions()["ideomotor"],
    )


def _drawn(picture: Picture) -> dict[str, object]:
    figure = picture.draw()
    # In CSS pixels, so that the lettering of all figures has one size.
    return {"uri": as_data_uri(figure), "width": round(105 * figure.get_figwidth())}
