"""From a course to its files: the therapist's page, the patient's, and a table."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from analysis.progress import wording
from analysis.progress.charts import Charts
from analysis.progress.course import Course
from analysis.report.drawing import as_data_uri, house_style, templates_of
from foundation.errors import explaining
from foundation.tables import write_tsv
from foundation.text_files import write_atomically
from records.clinical_scores import SCALES

PAGE, PATIENT_PAGE, TABLE = "progress.html", "progress-for-patient.html", "progress.tsv"
_COLUMNS = ("session", "started", "origin", "measure", "basis", "value", "low", "high", "n")
_TEMPLATES = templates_of("analysis.progress")


def write_pages(course: Course, out: Path) -> Path:
    """Returns the therapist's page."""
    with house_style():
        pages = {PAGE: _for_therapist(course), PATIENT_PAGE: _for_patient(course)}
    with explaining(f"Cannot write to {out}"):
        out.mkdir(parents=True, exist_ok=True)
        write_tsv(out / TABLE, _COLUMNS, _rows(course))
        for name, page in pages.items():
            write_atomically(out / name, page)
    return out.absolute() / PAGE


def _for_therapist(course: Course) -> str:
    charts = Charts(course, (2.3, 4.6), wording.patient_words("en"))
    scales = [key for key in SCALES if any(key in day for day in course.clinical.values())]
    return _TEMPLATES.get_template("therapist.html").render(
        course=course,
        wording=wording,
        dose=as_data_uri(charts.minutes()) if course.visits else None,
        series=[(series, as_data_uri(charts.series(series))) for series in course.series],
        clinical={key: (SCALES[key], as_data_uri(charts.clinical(key))) for key in scales},
    )


def _for_patient(course: Course) -> str:
    words = wording.patient_words(course.patient.language)
    charts = Charts(course, (1.9, 5.6), words)
    sections = []
    if course.visits:
        sections.append((words["dose"], as_data_uri(charts.trials_so_far()), ""))
    if found := [series for series in course.series if series.key == "strength"]:
        strength = max(found, key=lambda series: series.times[-1])
        verdict = ("steady", "rose", "fell")[strength.direction] if strength.trend else "early"
        chart = as_data_uri(charts.series(strength, bars=False))
        sections.append((words["strength"], chart, words[verdict]))
    template = _TEMPLATES.get_template("patient.html")
    return template.render(course=course, words=words, sections=sections)


def _rows(course: Course) -> Iterator[dict[str, Any]]:
    for visit in course.visits:
        figures, details = visit.figures, visit.session.details
        where = {"session": visit.session.folder.name, "started": details["started"]}
        where["origin"] = course.origin
        yield where | {"measure": "trials", "value": figures.trials}
        yield where | {"measure": "minutes", "value": figures.minutes}
        for key, found in figures.measures.items():
            yield where | {"measure": key, "basis": found.basis} | asdict(found.point)
    for day, scores in course.clinical.items():
        yield from ({"started": f"{day}", "measure": k, "value": v} for k, v in scores.items())
