"""The few things that the console serves as files. No address is ever used as a path."""

from datetime import date
from pathlib import Path
from typing import Literal

from fastapi import FastAPI, Request, Response
from fastapi.responses import FileResponse, PlainTextResponse

from foundation.errors import UserError
from ideomotor.console.editing.json_schema import schema_text
from ideomotor.console.workspace import Workspace
from records.patient_lists.transfer import export_patients
from records.patients import read_roster

# A stored page runs no script, whatever may have got into it.
_INERT = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'"


def add_file_routes(application: FastAPI, space: Workspace) -> None:
    def stored(path: Path) -> Response:
        if not (path.is_file() and space.holds(path)):
            raise UserError("There is no such file in the data folder.")
        return FileResponse(path, headers={"Content-Security-Policy": _INERT})

    @application.exception_handler(UserError)
    def not_found(_: Request, error: UserError) -> Response:
        return PlainTextResponse(str(error), 404)

    @application.get("/files/patients/{patient}/sessions/{session}/report.html")
    def report(patient: str, session: str) -> Response:
        return stored(space.session_folder(patient, session) / "report.html")

    @application.get("/files/patients/{patient}/{name}")
    def progress(
        patient: str, name: Literal["progress.html", "progress-for-patient.html", "progress.tsv"]
    ) -> Response:
        return stored(space.patient(patient).folder / name)

    @application.get("/files/patients.{kind}")
    def patient_list(kind: Literal["xlsx", "csv"]) -> Response:
        roster = read_roster(space.data)
        if roster.problems:  # a list that lacks someone would pass for a whole one
            raise UserError("\n".join(roster.problems))
        content = export_patients((entry.patient for entry in roster.entries), kind)
        return _download(content, f"patients-{date.today()}.{kind}")

    @application.get("/files/protocol.schema.json")
    def schema() -> Response:
        return _download(schema_text().encode(), "protocol.schema.json")

    @application.get("/files/live/{session}.jpg")
    def picture(session: str) -> Response:
        found = space.open_sessions().get(session)
        jpeg = found.picture() if found else None
        return Response(jpeg, media_type="image/jpeg") if jpeg else Response(status_code=204)


def _download(content: bytes, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type="application/octet-stream", headers=headers)
