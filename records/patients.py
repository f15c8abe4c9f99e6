"""Patients: a folder each, with a small record and their sessions."""

import re
import unicodedata
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

from foundation.appearance import Appearance, Sex, SkinTone
from foundation.channels import SIDES, Side
from foundation.errors import UserError
from foundation.text_files import read_versioned_json, write_json

FORMAT = 1
_RECORD = "patient.json"
_RESERVED_ON_WINDOWS = r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?"
MAX_TEXT_SHIFT = 25


@dataclass(frozen=True)
class Patient:
    id: str
    folder: Path
    affected: Side
    appearance: Appearance = field(default_factory=Appearance)
    text_shift: int = 0  # degrees to the right, for a patient who neglects one side

    def __post_init__(self) -> None:
        body = self.appearance
        checks = (
            ("affected side", self.affected, SIDES),
            ("sex", body.sex, (*get_args(Sex), None)),
            ("skin tone", body.skin, get_args(SkinTone)),
            ("age", body.age, range(18, 111)),
            ("text shift", self.text_shift, range(-MAX_TEXT_SHIFT, MAX_TEXT_SHIFT + 1)),
        )
        for name, value, allowed in checks:
            if value not in allowed:
                choices = (
                    f"a whole number from {allowed[0]} to {allowed[-1]}"
                    if isinstance(allowed, range)
                    else " or ".join(filter(None, allowed))
                )
                raise UserError(
                    f"Patient {self.id}: the {name} cannot be {value!r}. Use {choices}."
                )

    def save(self) -> None:
        record = {"format": FORMAT, **asdict(self)}
        del record["folder"]
        try:
            self.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.folder.mkdir(mode=0o700, exist_ok=True)
            write_json(self.folder / _RECORD, record)
        except OSError as error:
            raise UserError(
                f"Cannot write to {self.folder}: {error.strerror}. Choose a folder with --data."
            ) from None

    def with_changes(self, *, text_shift: int | None = None, **looks: Any) -> "Patient":
        given = {key: value for key, value in looks.items() if value is not None}
        shift = self.text_shift if text_shift is None else text_shift
        return replace(self, appearance=replace(self.appearance, **given), text_shift=shift)


def find_patient(data: Path, patient_id: str, affected: Side | None = None) -> Patient:
    """The stored patient, or a new one who is not saved yet."""
    folder = _folder(data, unicodedata.normalize("NFC", patient_id))
    if not (folder / _RECORD).is_file():
        if affected is None:
            raise UserError(
                f"Patient {patient_id} is new. Say which side of the body is affected: "
                "--affected left or --affected right."
            )
        return Patient(folder.name, folder, affected)
    record = read_versioned_json(folder / _RECORD, newest=FORMAT)
    try:
        appearance = Appearance(**record["appearance"])
        patient = Patient(folder.name, folder, record["affected"], appearance, record["text_shift"])
    except (KeyError, TypeError) as error:
        raise UserError(
            f"{folder / _RECORD} is damaged near {error}. Mend or restore it."
        ) from None
    if affected not in (None, patient.affected):
        raise UserError(
            f"Patient {patient_id} is stored with the {patient.affected} side affected, not the "
            f"{affected}. Check the ID. If the record is wrong, correct {folder / _RECORD}."
        )
    return patient


def _folder(data: Path, patient_id: str) -> Path:
    well_formed = re.fullmatch(r"[^\W_]([\w.-]{0,38}\w)?", patient_id)
    if not well_formed or re.fullmatch(_RESERVED_ON_WINDOWS, patient_id, re.IGNORECASE):
        raise UserError(
            f"{patient_id!r} cannot be a patient's ID, which names a folder. Use up to 40 letters "
            "and digits, with '-', '_' or '.' between them, such as P007."
        )
    patients = data.absolute() / "patients"
    # Windows would take these for one folder and Linux for two.
    for other in patients.glob("*"):
        if other.name != patient_id and other.name.casefold() == patient_id.casefold():
            raise UserError(f"There is a patient '{other.name}'. Use that spelling, or another ID.")
    return patients / patient_id
