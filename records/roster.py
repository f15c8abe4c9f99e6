"""All patients at a glance. No session is opened: its folder's name tells the date."""

import re
from dataclasses import dataclass
from pathlib import Path

from foundation.errors import UserError
from foundation.folders import counting_order, names_in
from records.patients import Patient, read_patient

_DATED = re.compile(r"\d{4}-\d\d-\d\d_")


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
