"""A session's report and a patient's progress: made in the background, and shown in a frame."""

from collections.abc import Awaitable, Callable

from nicegui import html, ui

from ideomotor.console.background import ANALYSIS
from ideomotor.console.frame import patient_title
from ideomotor.console.reporting import write_progress, write_report
from ideomotor.console.widgets import Notice, address, box, button, with_props
from ideomotor.console.workspace import Workspace
from records.patients import Patient
from records.sessions import sessions_of

_PAGES = {"progress.html": "For the therapist", "progress-for-patient.html": "For the patient"}
_PRINT = "() => document.querySelector('iframe')?.contentWindow.print()"


def report_page(space: Workspace, patient: Patient, session: str) -> None:
    folder, home = space.session_folder(patient.id, session), address("patients", patient.id)
    with patient_title("Report", patient.id):
        button("Print", None, "print").on("click", js_handler=_PRINT)
        button("Progress", f"{home}/progress", "trending_up", "main")

    async def make() -> None:
        await ANALYSIS.run(write_report, folder)
        _show("Report", f"/files{home}{address('sessions', session)}/report.html")

    _meanwhile("Analysing the recording…", make)


def progress_page(patient: Patient, origin: str) -> None:
    home = address("patients", patient.id)
    origins = sorted(
        {session.details["origin"] for session in sessions_of(patient, lambda _: None)}
    )
    tools = patient_title("Progress", patient.id)

    async def make() -> None:
        wanted = origin if origin in origins else None
        shown = await ANALYSIS.run(write_progress, patient, wanted)
        frame = _show("Progress", f"/files{home}/progress.html")
        with tools:
            if len(origins) > 1:
                data = ui.toggle({name: name.capitalize() for name in origins}, value=shown)
                data.props("unelevated no-caps role=group aria-label=Data")
                data.on_value_change(lambda: ui.navigate.to(f"{home}/progress?origin={data.value}"))
            reader = ui.toggle(_PAGES, value="progress.html").props("unelevated no-caps")
            reader.on_value_change(lambda: with_props(frame, src=f"/files{home}/{reader.value}"))
            button("Table", f"/files{home}/progress.tsv", "download").props("download")
            button("Print", None, "print").on("click", js_handler=_PRINT)

    _meanwhile("Going through the sessions. Each takes a moment the first time…", make)


def _show(name: str, source: str) -> ui.element:
    return with_props(html.iframe().classes("document"), title=name, src=source)


def _meanwhile(text: str, make: Callable[[], Awaitable[None]]) -> None:
    notice = Notice()
    with box("card empty").props("role=status") as waiting:
        ui.spinner(size="2.5rem")
        ui.label(text)

    async def work() -> None:
        try:
            with notice.on_mistake():
                await make()
        except Exception:
            notice.say("Ideomotor itself failed here. The recordings are unharmed.")
            raise
        finally:
            waiting.visible = False

    ui.timer(0, work, once=True)
