"""The first page: every patient, with those seen last at the top."""

from typing import Any

from nicegui import ui

from ideomotor.console.frame import title
from ideomotor.console.pages.list_import import ImportDialog
from ideomotor.console.pages.patient_form import PatientDialog
from ideomotor.console.widgets import Notice, address, box, button, card, field, heading, quiet
from ideomotor.console.workspace import Workspace
from records.patients import Entry, read_roster

_COLUMNS = {
    "id": "Patient",
    "affected": "Affected side",
    "stage": "Brunnstrom",
    "stroke": "Stroke",
    "sessions": "Sessions",
    "last": "Last session",
}
_ROWS_A_PAGE = 25


def patients_page(space: Workspace) -> None:
    roster = read_roster(space.data)
    with title("Patients"):
        button("Import", lambda: ImportDialog(space), "upload")
        if roster.entries:
            with button("Export", None, "download"), ui.menu():
                for kind, name in (("xlsx", "Excel workbook"), ("csv", "CSV")):
                    ui.menu_item(name).props(f"href=/files/patients.{kind} download")
        button("Add patient", lambda: PatientDialog(space), "person_add", "main")
    Notice(space.warning, "caution")
    Notice("\n".join(roster.problems))
    with card():
        if roster.entries:
            _table(sorted(roster.entries, key=lambda entry: entry.last_session, reverse=True))
            return
        with box("empty"):
            ui.icon("groups")
            heading("No patients yet")
            quiet("Add one under a pseudonym, or import a list from a spreadsheet.")


def _table(entries: list[Entry]) -> None:
    rows = [_row(entry) for entry in entries]
    search = field(ui.input("Find a patient", placeholder="Type an ID, then Enter"))
    with search.props("autofocus").add_slot("prepend"):
        ui.icon("search")
    columns = [
        {"name": key, "field": key, "label": label, "align": "left", "sortable": True}
        for key, label in _COLUMNS.items()
    ]
    table = ui.table(rows=rows, columns=columns, pagination=_ROWS_A_PAGE)
    table.props('no-data-label="No ID matches." :rows-per-page-options="[25]"')
    table.add_slot(
        "body-cell-id",
        '<q-td :props="props"><a :href="props.row.address" @click.stop>{{props.value}}</a></q-td>',
    )
    table.on("rowClick", js_handler="(_, row) => location.assign(row.address)")

    def typed() -> str:
        return search.value.strip().casefold()

    def matching() -> list[dict[str, Any]]:
        found = [row for row in rows if typed() in row["id"].casefold()]
        return sorted(found, key=lambda row: row["id"].casefold() != typed())

    def open_the_match() -> None:
        found = matching()
        # Never a guess between several: it would be the wrong patient's session.
        if len(found) == 1 or (found and found[0]["id"].casefold() == typed()):
            ui.navigate.to(found[0]["address"])

    search.on_value_change(lambda: table.update_rows(matching()))
    search.on("keydown.enter", open_the_match)


def _row(entry: Entry) -> dict[str, Any]:
    patient = entry.patient
    return {
        "id": patient.id,
        "address": address("patients", patient.id),
        "affected": patient.affected.capitalize(),
        "stage": patient.brunnstrom or "–",
        "stroke": str(patient.stroke_date or "–"),
        "sessions": entry.sessions,
        "last": entry.last_session[:10] or "–",
    }
