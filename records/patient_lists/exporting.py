"""From stored patients to a list: a row for each patient and day of clinical scores."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from records.clinical_scores import read_scores
from records.patient_lists.columns import COLUMNS
from records.patient_lists.sheets import as_csv, as_xlsx
from records.patients import Patient

KINDS = ("xlsx", "csv")


def export_patients(patients: Iterable[Patient], kind: str) -> bytes:
    rows: list[list[Any]] = [
        [column.heading for column in COLUMNS.values()],
        *([row.get(key) for key in COLUMNS] for patient in patients for row in _rows(patient)),
    ]
    return as_xlsx(rows, "Patients") if kind == "xlsx" else as_csv(rows)


def cells_of(patient: Patient) -> dict[str, Any]:
    """By the keys of `COLUMNS`."""
    fields = vars(patient) | asdict(patient.appearance) | {"notes": patient.notes or None}
    return {key: value for key, value in fields.items() if key in COLUMNS}


def _rows(patient: Patient) -> Iterator[dict[str, Any]]:
    days = [{"assessed": day, **scores} for day, scores in read_scores(patient).items()]
    return (cells_of(patient) | day for day in days or [{}])
