"""Patients: a folder each, with a small record and their sessions."""

import re
import unicodedata
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, Literal, get_args

from foundation.appearance import Appearance, Sex, SkinTone
from foundation.channels import SIDES, Side
from foundation.errors import UserError, explaining
from foundation.folders import counting_order, is_plain_name, make_private, names_in
from foundation.text_files import read_versioned_json, write_json

FORMAT = 1
_RECORD = "patient.json"
MAX_TEXT_SHIFT = 25
MAX_NOTES = 10_000  # characters
_OPTIONAL = ("sex", "Brunnstrom stage", "posture")
AGES = range(18, 111)
BRUNNSTROM_STAGES = range(1, 7)
LANGUAGES = {"en": "English", "zh": "中文"}  # those of the built-in protocols

Posture = Literal["lying", "sitting", "standing"]
_DATED = re.compile(r"\d{4}-\d\d-\d\d_")


@dataclass(frozen=True)
class Patient:
    id: str
    folder: Path
    affected: Side
    appearance: Appearance = field(default_factory=Appearance)
    text_shift: int = 0  # degrees to the right, for a patient who neglects one side
    brunnstrom: int | None = None
    stroke_date: date | None = None
    posture: Posture | None = None
    language: str | None = None  # None leaves it to the protocol
    notes: str = ""

    def __post_init__(self) -> None:
        body = self.appearance
        checks = (
            ("affected side", self.affected, SIDES),
            ("sex", body.sex, get_args(Sex)),
            ("skin tone", body.skin, get_args(SkinTone)),
            ("age", body.age, AGES),
            ("text shift", self.text_shift, range(-MAX_TEXT_SHIFT, MAX_TEXT_SHIFT + 1)),
            ("Brunnstrom stage", self.brunnstrom, BRUNNSTROM_STAGES),
            ("posture", self.posture, get_args(Posture)),
        )
        for name, value, allowed in checks:
            if value not in allowed and not (value is None and name in _OPTIONAL):
                choices = (
                    f"a whole number from {allowed[0]} to {allowed[-1]}"
                    if isinstance(allowed, range)
                    else " or ".join(allowed)
                )
                raise UserError(
                    f"Patient {self.id}: the {name} cannot be {value!r}. Use {choices}."
                )
        if self.language and not re.fullmatch(r"[a-z]{2,3}(-[a-z0-9]{2,8})?", self.language):
            raise UserError(
                f"Patient {self.id}: {self.language!r} is no language code. Use one such as en."
            )
        if len(self.notes) > MAX_NOTES:
            raise UserError(f"Patient {self.id}: shorten the notes to {MAX_NOTES:,} characters.")

    @property
    def is_stored(self) -> bool:
        return (self.folder / _RECORD).is_file()

    def save(self) -> None:
        record = {"format": FORMAT, **asdict(self)}
        record["stroke_date"] = self.stroke_date and self.stroke_date.isoformat()
        del record["folder"]
        with explaining(f"Cannot write to {self.folder}", "Choose a folder with --data."):
            make_private(self.folder.parent.parent, self.folder.parent, self.folder)
            write_json(self.folder / _RECORD, record)

    def with_changes(self, *, text_shift: int | None = None, **looks: Any) -> "Patient":
        given = {key: value for key, value in looks.items() if value is not None}
        shift = self.text_shift if text_shift is None else text_shift
        return replace(self, appearance=replace(self.appearance, **given), text_shift=shift)


def find_patient(data: Path, patient_id: str, affected: Side | None = None) -> Patient:
    """The stored patient, or a new one who is not saved yet."""
    folder = patient_folder(data, patient_id)
    patient = read_patient(folder)
    if patient is None:
        if affected is None:
            raise UserError(
                f"Patient {patient_id} is new. Say which side of the body is affected: "
                "--affected left or --affected right."
            )
        return Patient(folder.name, folder, affected)
    if affected not in (None, patient.affected):
        raise UserError(
            f"Patient {patient_id} is stored with the {patient.affected} side affected, not the "
            f"{affected}. Check the ID. If the record is wrong, correct it in the console."
        )
    return patient


def stored_patient(data: Path, patient_id: str) -> Patient:
    if patient := read_patient(patient_folder(data, patient_id)):
        return patient
    raise UserError(f"There is no patient {patient_id} in {data}. Check the ID and the folder.")


def read_patient(folder: Path) -> Patient | None:
    path = folder / _RECORD
    if not path.is_file():
        return None
    record = read_versioned_json(path, newest=FORMAT)
    try:
        stroke = record.get("stroke_date")
        return Patient(
            folder.name,
            folder,
            record["affected"],
            Appearance(**record["appearance"]),
            record["text_shift"],
            stroke_date=date.fromisoformat(stroke) if stroke else None,
            notes=record.get("notes", ""),
            **{key: record.get(key) for key in ("brunnstrom", "posture", "language")},
        )
    except (KeyError, TypeError, ValueError) as error:
        raise UserError(f"{path} is damaged near {error}. Mend or restore it.") from None


def patient_folder(data: Path, patient_id: str) -> Path:
    patient_id = unicodedata.normalize("NFC", patient_id)
    if not is_plain_name(patient_id):
        raise UserError(
            f"{patient_id!r} cannot be a patient's ID, which names a folder. Use up to 40 letters "
            "and digits, with '-', '_' or '.' between them, such as P007."
        )
    patients = data.absolute() / "patients"
    # Windows would take these for one folder and Linux for two.
    for other in names_in(patients):
        if other != patient_id and other.casefold() == patient_id.casefold():
            raise UserError(f"There is a patient '{other}'. Use that spelling, or another ID.")
    return patients / patient_id


@dataclass(frozen=True)
class Entry:
    patient: Patient
    sessions: int
    last_session: str  # its folder's name, which begins with date and time; or nothing


@dataclass(frozen=True)
class Roster:
    entries: list[Entry]  # by ID, with P2 before P10
    problems: list[str]  # one for each record that cannot be read


def read_roster(data: Path) -> Roster:
    """All patients at a glance. No session is opened: its folder's name tells the date."""
    roster, patients = Roster([], []), data.absolute() / "patients"
    for name in sorted(names_in(patients), key=lambda name: counting_order(name.casefold())):
        try:
            if patient := read_patient(patients / name):
                sessions = session_names(patient)
                roster.entries.append(Entry(patient, len(sessions), max(sessions, default="")))
        except UserError as error:
            roster.problems.append(str(error))
    return roster


def session_names(patient: Patient) -> list[str]:
    return [name for name in names_in(patient.folder / "sessions") if _DATED.match(name)]
