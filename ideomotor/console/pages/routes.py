"""Which page has which address."""

from nicegui import ui

from ideomotor.console.frame import frame
from ideomotor.console.pages import documents, editor, library, patient, patients
from ideomotor.console.pages.before import BeforePage
from ideomotor.console.pages.during import live_page
from ideomotor.console.pages.rig_wizard import RigWizard
from ideomotor.console.workspace import Choice, Workspace


def add_pages(space: Workspace) -> None:
    @ui.page("/")
    def _patients() -> None:
        with frame(space, "Patients"):
            patients.patients_page(space)

    @ui.page("/patients/{patient_id}")
    def _patient(patient_id: str) -> None:
        with frame(space, "Patients"):
            patient.patient_page(space, space.patient(patient_id))

    @ui.page("/patients/{patient_id}/start")
    def _before(
        patient_id: str, protocol: str = "", rig: str = "", display: str = "", eeg: str = ""
    ) -> None:
        with frame(space, "Patients"):
            BeforePage(space, space.patient(patient_id), Choice(protocol, rig, display, eeg))

    @ui.page("/patients/{patient_id}/resume")
    def _resume(patient_id: str) -> None:
        with frame(space, "Patients"):
            BeforePage(space, space.patient(patient_id), None)

    @ui.page("/live/{session}")
    def _live(session: str) -> None:
        with frame(space, "Patients"):
            live_page(space, session)

    @ui.page("/patients/{patient_id}/sessions/{session}")
    def _report(patient_id: str, session: str) -> None:
        with frame(space, "Patients"):
            documents.report_page(space, space.patient(patient_id), session)

    @ui.page("/patients/{patient_id}/progress")
    def _progress(patient_id: str, origin: str = "") -> None:
        with frame(space, "Patients"):
            documents.progress_page(space.patient(patient_id), origin)

    @ui.page("/protocols")
    def _protocols() -> None:
        with frame(space, "Protocols"):
            library.protocols_page(space)

    @ui.page("/protocols/{key}")
    def _editor(key: str) -> None:
        with frame(space, "Protocols"):
            editor.Editor(space, key)

    @ui.page("/rigs")
    def _rigs() -> None:
        with frame(space, "Rigs"):
            library.rigs_page(space)

    @ui.page("/rigs/new")
    def _wizard() -> None:
        with frame(space, "Rigs"):
            RigWizard(space)
