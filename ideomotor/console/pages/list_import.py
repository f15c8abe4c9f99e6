"""Importing a list of patients. It shows what would change before anything is stored."""

import asyncio

from nicegui import events, ui

from foundation.errors import UserError
from ideomotor.console.widgets import Dialog, Notice, box, button, chip, choices, heading, quiet
from ideomotor.console.workspace import Workspace
from records.patient_lists.sheets import MAX_BYTES
from records.patient_lists.transfer import PatientList, read_patient_list

_ORDERS = {"": "Do not guess", "day first": "3 April", "month first": "March 4"}
_MOST_SHOWN = 200


class ImportDialog(Dialog):
    def __init__(self, space: Workspace) -> None:
        super().__init__("Import patients", "Import", self._store)
        self._space = space
        self._file: tuple[bytes, str] | None = None
        self._found: PatientList | None = None
        self.main.disable()
        with self.body:
            ui.label(
                "An Excel workbook or CSV file with the columns 'ID' and 'Affected side'. An "
                "export shows all the others. Empty cells leave what is stored."
            )
            upload = ui.upload(auto_upload=True, max_file_size=MAX_BYTES, on_upload=self._take)
            upload.on_upload(upload.reset).style("display: none")
            upload.on_rejected(lambda: self.notice.say("This file is too large for a list."))
            with box("bar spread"):
                # A browser opens its file dialog only from the click itself.
                pick = f"() => getElement({upload.id}).$refs.qRef.pickFiles()"
                button("Choose a file", None, "folder_open").props("autofocus").on(
                    "click", js_handler=pick
                )
                self._order = choices("A date such as 03/04/2025 means", _ORDERS, "")
            self._order.on_value_change(self._preview)
            self._changes = box("stack")

    async def _take(self, upload: events.UploadEventArguments) -> None:
        self._file = (await upload.file.read(), upload.file.name)
        await self._preview()

    async def _preview(self) -> None:
        self._found = None
        self._changes.clear()
        self.main.disable()
        if self._file:
            with self.notice.on_mistake():
                order = self._order.value or None
                found = await asyncio.to_thread(
                    read_patient_list, *self._file, self._space.data, order
                )
                with self._changes.clear():
                    self._show(found, self._file[1])

    def _show(self, found: PatientList, name: str) -> None:
        changed = [(c, words) for c in found.changes if (words := c.differences())]
        new = sum(not change.stored for change, _ in changed)
        same = len(found.changes) - len(changed)
        heading(f"{name}: {new} new, {len(changed) - new} changed, {same} unchanged", 3)
        Notice("\n".join(found.remarks), "plain")
        with box("list bounded").props("tabindex=0"):
            for change, words in changed[:_MOST_SHOWN]:
                with box(""):
                    ui.label(change.patient.id).classes("h3")
                    chip(*(("Changed", "caution") if change.stored else ("New", "good")))
                    quiet("; ".join(words)).classes("grow")
            if rest := changed[_MOST_SHOWN:]:
                quiet(f"And {len(rest)} more.")
        self._found = found
        self.main.enabled = bool(changed)

    def _store(self) -> None:
        if not self._found:
            raise UserError("Choose a file first.")
        self._found.store()
        ui.navigate.reload()
