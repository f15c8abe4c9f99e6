"""Adding a patient, changing one, and entering clinical scores."""

from collections.abc import Iterable
from datetime import date
from typing import Any, get_args

from nicegui import ui

from foundation.appearance import Appearance, Sex, SkinTone
from foundation.channels import SIDES
from foundation.errors import UserError
from ideomotor.console.widgets import Dialog, Notice, address, box, choices, field, heading
from ideomotor.console.workspace import Workspace
from records.clinical_scores import SCALES, check_day, read_scores, store_scores
from records.patient_lists.dates import read_date
from records.patients import (
    BRUNNSTROM_STAGES,
    LANGUAGES,
    Patient,
    Posture,
    patient_folder,
    session_names,
)


def _named(values: Iterable[str]) -> dict[Any, str]:
    return {value: value.capitalize() for value in values}


def _select(
    label: str, options: dict[Any, str], value: Any, unset: str = "Not stated"
) -> ui.select:
    return field(ui.select({"": unset} | options, label=label, value=value or ""))


def _number(label: str, value: float | None, suffix: str | None = None) -> ui.number:
    return field(ui.number(label, value=value, format="%g", suffix=suffix))


def _date_field(label: str, value: date | None) -> ui.input:
    return field(ui.input(label, value=str(value or ""))).props(f"type=date max={date.today()}")


def _whole(number: ui.number) -> Any:
    value = number.value
    return int(value) if value is not None and value == int(value) else value


class PatientDialog(Dialog):
    def __init__(self, space: Workspace, patient: Patient | None = None) -> None:
        super().__init__(f"Patient {patient.id}" if patient else "New patient", "Save", self._save)
        self._space, self._stored = space, patient
        shown = patient or Patient("", space.data, "left")
        with self.body:
            with box("fields"):
                self._id = field(ui.input("ID", value=shown.id, placeholder="A pseudonym, as P007"))
                self._id.props("readonly" if patient else "autofocus autocomplete=off")
                self._side = choices(
                    "Affected side of the body", _named(SIDES), patient and patient.affected
                )
            if patient and session_names(patient):
                warning = Notice()
                text = "Progress will leave out the sessions that were run for the other side."
                self._side.on_value_change(
                    lambda side: warning.say(text * (side.value != patient.affected), "caution")
                )
            self._clinical_fields(shown)
            heading("What the patient sees", 3)
            self._avatar_fields(shown)
            self._notes = field(ui.textarea("Notes", value=shown.notes)).props("rows=2")

    def _clinical_fields(self, shown: Patient) -> None:
        stages = {stage: str(stage) for stage in BRUNNSTROM_STAGES}
        with box("fields"):
            self._stage = _select("Brunnstrom stage", stages, shown.brunnstrom)
            self._stroke = _date_field("Date of stroke", shown.stroke_date)
            self._posture = _select("Posture", _named(get_args(Posture)), shown.posture)

    def _avatar_fields(self, shown: Patient) -> None:
        body = shown.appearance
        languages = ({shown.language: shown.language} if shown.language else {}) | LANGUAGES
        with box("fields"):
            self._sex = _select("Avatar", _named(get_args(Sex)), body.sex, "Neutral")
            self._age = _number("Avatar's age", body.age)
            self._skin = field(
                ui.select(_named(get_args(SkinTone)), label="Skin tone", value=body.skin)
            )
            self._language = _select("Language", languages, shown.language, "The protocol's")
            self._shift = _number("Text shift, for neglect", shown.text_shift, "° right")

    def _save(self) -> None:
        if not (typed := self._id.value.strip()):
            raise UserError("Give the patient an ID. Use a pseudonym, never a name.")
        folder = self._stored.folder if self._stored else patient_folder(self._space.data, typed)
        if not self._side.value:
            raise UserError("Choose the affected side.")
        patient = Patient(
            folder.name,
            folder,
            self._side.value,
            Appearance(self._sex.value or None, _whole(self._age), self._skin.value),
            _whole(self._shift) or 0,
            brunnstrom=self._stage.value or None,
            stroke_date=check_day(read_date(self._stroke.value)) if self._stroke.value else None,
            posture=self._posture.value or None,
            language=self._language.value or None,
            notes=self._notes.value.strip(),
        )
        if patient.is_stored and not self._stored:
            raise UserError(f"There is a patient {patient.id} already. Use another ID.")
        patient.save()
        ui.navigate.to(address("patients", patient.id))


class ScoresDialog(Dialog):
    """For a new day, or to correct a stored one, where an emptied field removes its score."""

    def __init__(self, patient: Patient, day: date | None = None) -> None:
        super().__init__("Clinical scores", "Save", self._save)
        self._patient, self._stored_day = patient, day
        stored = read_scores(patient).get(day, {}) if day else {}
        with self.body, box("fields"):
            self._day = _date_field("Assessed on", day or date.today()).props("autofocus")
            self._values = {
                key: _number(scale.title, stored.get(key), f"of {scale.highest}")
                for key, scale in SCALES.items()
            }

    def _save(self) -> None:
        if not self._day.value:
            raise UserError("Give the day of the assessment.")
        day, before = read_date(self._day.value), self._stored_day
        given = {key: one.value for key, one in self._values.items() if one.value is not None}
        if not (given or before):
            raise UserError("Fill in at least one score.")
        taken = read_scores(self._patient).get(day, {}) if day != before else {}
        if twice := [SCALES[key].title for key in given if key in taken]:
            raise UserError(f"{day} has a score for {twice[0]} already. Edit that day instead.")
        changes = {before: dict.fromkeys(SCALES)} if before else {}
        store_scores(self._patient, changes | {day: changes.get(day, {}) | given})
        ui.navigate.reload()
