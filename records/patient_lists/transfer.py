"""From a list to stored patients, and back. A list with any mistake changes nothing."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from foundation.delimited import Row
from foundation.errors import UserError
from foundation.folders import is_plain_name, names_in
from records.clinical_scores import SCALES, Scores, check_day, read_scores, store_scores
from records.patient_lists.columns import COLUMNS, DATES, LOOKS, clearer_heading, column_named
from records.patient_lists.dates import Order, order_shown_by, read_date
from records.patient_lists.sheets import as_csv, as_xlsx, read_sheets
from records.patients import Patient, patient_folder, read_patient, session_names

_EMPTY = ("", "-", "--", "–", "—", "/", "?", "n/a", "na", "#n/a", "null", "nan", "unknown", "无")
_SUMS = ("total", "sum", "mean", "average", "合计", "总计", "平均")
_MOST_PROBLEMS = 12
KINDS = ("xlsx", "csv")


@dataclass
class Change:
    """What the list says of one patient. An empty cell leaves the stored value."""

    patient: Patient
    stored: Patient | None
    scores: Scores = field(default_factory=dict)

    def differences(self) -> list[str]:
        blank = Patient(self.patient.id, self.patient.folder, self.patient.affected)
        before = _cells_of(self.stored) if self.stored else _cells_of(blank) | {"affected": None}
        after = _cells_of(self.patient)
        found = [
            _difference(COLUMNS[key].heading, self.stored and before[key], after[key])
            for key in after
            if before[key] != after[key]
        ]
        known = read_scores(self.stored) if self.stored else {}
        for day, values in self.scores.items():
            found += [
                _difference(f"{SCALES[key].title} of {day}", known.get(day, {}).get(key), value)
                for key, value in values.items()
                if known.get(day, {}).get(key) != value
            ]
        return found


def _difference(what: str, before: Any, after: Any) -> str:
    old, new = (f"{value:g}" if isinstance(value, float) else value for value in (before, after))
    return f"{what}: {new}" if before is None else f"{what}: {old} → {new}"


@dataclass(frozen=True)
class PatientList:
    changes: list[Change]
    remarks: list[str]  # what was left out or concluded

    def store(self) -> None:
        for change in self.changes:
            if change.patient != change.stored:
                change.patient.save()
            if change.scores:
                store_scores(change.patient, change.scores)


@dataclass(frozen=True)
class _Line:
    place: str
    cells: dict[str, str]  # the filled ones, by column


def read_patient_list(
    content: bytes, name: str, data: Path, order: Order | None = None
) -> PatientList:
    """Checks all of it against the patients in `data`, and stores nothing."""
    remarks: list[str] = []
    sheets = read_sheets(content, name)
    lines = [line for at, rows in sheets.items() for line in _lines(at, rows, remarks)]
    if not lines:
        raise UserError(
            f"{name} lists no patient. It needs a row of headings with 'ID' and 'Affected side', "
            "and a row for each patient below it."
        )
    dates = (line.cells[key] for line in lines for key in DATES if key in line.cells)
    if not order and (order := order_shown_by(dates)):
        remarks.append(f"Dates are read with the {order}, since some allow nothing else.")
    merger, problems = _Merger(data, order), []
    for line in lines:
        try:
            merger.add(line)
        except UserError as error:
            problems.append(f"{line.place}: {error}")
    if more := problems[_MOST_PROBLEMS:]:
        problems[_MOST_PROBLEMS:] = [f"And {len(more)} more."]
    if problems:
        raise UserError("\n".join(problems))
    return PatientList(list(merger.changes.values()), remarks)


def _lines(place: str, rows: list[Row], remarks: list[str]) -> Iterator[_Line]:
    keys: list[str | None] = []
    for row in rows:
        at = f"{place} {row.line}"
        if _is_header(row):
            keys = _keys(at, row.cells, remarks)
        elif not keys:
            continue  # a title
        elif len(row.cells) > len(keys):
            raise UserError(
                f"{at}: '{row.cells[-1]}' stands in a column with no heading. Name the column, or "
                "put quotes around a text or number that holds the separator."
            )
        elif sum(map(bool, row.cells)) == 1 and not is_plain_name(row.cells[-1]):
            remarks.append(f"{at} is left out, since it holds only '{row.cells[-1]}'.")
        elif row.cells[0].casefold().rstrip(":") in _SUMS:
            remarks.append(f"{at} is left out, since it begins with '{row.cells[0]}'.")
        else:
            cells = {key: text for key, text in zip(keys, row.cells, strict=False) if key and text}
            yield _Line(at, {k: text for k, text in cells.items() if _says_something(k, text)})
    if rows and not keys:
        remarks.append(f"{place.rpartition(',')[0]} is left out, since it has no column 'ID'.")


def _is_header(row: Row) -> bool:
    named = {column_named(cell) for cell in row.cells} - {None}
    return "id" in named and (len(named) > 1 or any(map(clearer_heading, row.cells)))


def _says_something(key: str, text: str) -> bool:
    return key in ("id", "notes") or text.casefold() not in _EMPTY


def _keys(place: str, headings: list[str], remarks: list[str]) -> list[str | None]:
    keys = [column_named(heading) for heading in headings]
    # Beside 'Notes', a column 'Remarks' is the user's own.
    exact = {key: column.heading for key, column in COLUMNS.items() if column.heading in headings}
    keys = [k if exact.get(k or "", h) == h else None for h, k in zip(headings, keys, strict=True)]
    for at, (heading, key) in enumerate(zip(headings, keys, strict=True)):
        if clearer := clearer_heading(heading):
            raise UserError(f"{place}: the heading '{heading}' is unclear. Call it {clearer}.")
        if key and keys.index(key) < at:
            raise UserError(
                f"{place}: '{headings[keys.index(key)]}' and '{heading}' both stand for "
                f"'{COLUMNS[key].heading}'. Remove or rename one."
            )
    if others := [text for text, key in zip(headings, keys, strict=True) if text and not key]:
        remarks.append(f"These columns are left out: {', '.join(others)}.")
    return keys


def _as_number(patient_id: str) -> str:
    """One key for the IDs that Windows or a spreadsheet would take for the same."""
    return re.sub(r"^0+(?=\d+$)", "", patient_id.casefold())


class _Merger:
    def __init__(self, data: Path, order: Order | None) -> None:
        self.changes: dict[str, Change] = {}
        self._data = data
        self._order = order
        self._stored = set(names_in(data / "patients"))
        self._spellings = {_as_number(name): name for name in self._stored}
        self._said: dict[tuple[Any, ...], tuple[Any, str]] = {}

    def add(self, line: _Line) -> None:
        values = {key: self._read(key, text) for key, text in line.cells.items()}
        if "id" not in values:
            raise UserError("The ID is missing. Write it in every row.")
        patient_id = unicodedata.normalize("NFC", values.pop("id"))
        day = values.pop("assessed", None)
        change = self.changes.get(patient_id) or self._first(patient_id, values.get("affected"))
        for key, value in values.items():
            subject = (patient_id, key, day if key in SCALES else None)
            earlier, place = self._said.setdefault(subject, (value, line.place))
            if earlier != value:
                raise UserError(
                    f"'{COLUMNS[key].heading}' of patient {patient_id} differs from that in "
                    f"{place.rpartition(', ')[2]}. Make them agree."
                )
        if scores := {key: values.pop(key) for key in SCALES if key in values}:
            if day is None:
                raise UserError("These scores have no date. Give it in a column 'Assessed on'.")
            change.scores.setdefault(day, {}).update(scores)
        looks = {key: values.pop(key) for key in LOOKS if key in values}
        change.patient = replace(change.patient.with_changes(**looks), **values)
        stored = change.stored
        if stored and stored.affected != change.patient.affected and session_names(stored):
            raise UserError(
                f"Patient {patient_id} has sessions with the {stored.affected} side affected. "
                "Check the ID and the side."
            )

    def _read(self, key: str, text: str) -> Any:
        try:
            if key in DATES:
                return check_day(read_date(text, self._order))
            return COLUMNS[key].read(text)
        except UserError as error:
            heading = COLUMNS[key].heading
            raise UserError(f"{heading}: {error}" if heading not in str(error) else error) from None

    def _first(self, patient_id: str, affected: Any) -> Change:
        folder = patient_folder(self._data, patient_id)
        known = self._spellings.setdefault(_as_number(patient_id), patient_id)
        if known != patient_id and patient_id not in self._stored:
            raise UserError(
                f"'{patient_id}' looks like patient '{known}'. Use that spelling or another ID. "
                "A spreadsheet keeps leading zeros only in a column that is formatted as text."
            )
        stored = read_patient(folder)
        if not (stored or affected):
            raise UserError(f"Patient {patient_id} is new. Fill in 'Affected side'.")
        self.changes[patient_id] = Change(stored or Patient(folder.name, folder, affected), stored)
        return self.changes[patient_id]


def export_patients(patients: Iterable[Patient], kind: str) -> bytes:
    """A row for each patient and day of clinical scores."""
    rows: list[list[Any]] = [
        [column.heading for column in COLUMNS.values()],
        *([row.get(key) for key in COLUMNS] for patient in patients for row in _rows(patient)),
    ]
    return as_xlsx(rows, "Patients") if kind == "xlsx" else as_csv(rows)


def _cells_of(patient: Patient) -> dict[str, Any]:
    """By the keys of `COLUMNS`."""
    fields = vars(patient) | asdict(patient.appearance) | {"notes": patient.notes or None}
    return {key: value for key, value in fields.items() if key in COLUMNS}


def _rows(patient: Patient) -> Iterator[dict[str, Any]]:
    days = [{"assessed": day, **scores} for day, scores in read_scores(patient).items()]
    return (_cells_of(patient) | day for day in days or [{}])
