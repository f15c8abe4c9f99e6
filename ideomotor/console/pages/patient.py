"""One patient: today's session, the earlier ones, details and clinical scores."""

from datetime import date, datetime
from functools import partial
from typing import Any

from nicegui import ui

from foundation.errors import UserError
from ideomotor.console.frame import title
from ideomotor.console.pages.patient_form import PatientDialog, ScoresDialog
from ideomotor.console.shelves import Shelf
from ideomotor.console.widgets import (
    Notice,
    Tone,
    address,
    box,
    button,
    card,
    chip,
    choices,
    field,
    quiet,
    with_props,
)
from ideomotor.console.workspace import DISPLAYS, Choice, Workspace
from ideomotor.session.locks import is_running
from protocols.timeline import compile_timeline
from records.clinical_scores import SCALES, read_scores
from records.patients import LANGUAGES, Patient
from records.sessions import Session, sessions_of

_NEWEST = 6  # sessions that are listed at first
_ENDINGS: dict[str, Tone] = {"completed": "good", "stopped": "plain", "running": "plain"}


def patient_page(space: Workspace, patient: Patient) -> None:
    home = address("patients", patient.id)
    with title(f"Patient {patient.id}", ("Patients", "/")):
        button("Progress", f"{home}/progress", "trending_up")
    with box("split"):
        with box("stack"):
            with card("Today's session", "lead"):
                _today(space, patient)
            with card("Sessions") as top:
                if space.resumable(patient.id):
                    with top:
                        button("Go on with the last one", f"{home}/resume", "play_arrow")
                _sessions(patient)
        with box("stack"):
            with card("Details") as top:
                _details(patient)
                with top:
                    button("Edit", lambda: PatientDialog(space, patient), "edit", "quiet")
            with card("Clinical scores") as top:
                with top:
                    button("Add scores", lambda: ScoresDialog(patient), "add", "quiet")
                with Notice().on_mistake():
                    _clinical_scores(patient)


def _titles(shelf: Shelf[Any]) -> dict[str, str]:
    titles = {}
    for key in shelf.all_keys():
        try:
            name = shelf.load(key).title
        except UserError:
            name = "Has problems"
        titles[key] = name if shelf.is_built_in(key) else f"{name} ({key})"
    return titles


def _today(space: Workspace, patient: Patient) -> None:
    for session in space.open_sessions().values():
        if (status := session.status()).patient == patient.id:
            state = "has ended, and waits to be closed" if status.over else "is under way"
            Notice(f"'{status.title}' {state}.", "plain")
            button("Go to the session", address("live", session.id), None, "main").classes("large")
            return
    usual = space.usual_choice(patient)
    protocols = _titles(space.protocols)
    rigs = _titles(space.rigs)
    with box("fields"):
        protocol = field(ui.select(protocols, label="Protocol", value=usual.protocol))
        rig = field(ui.select(rigs, label="Rig", value=usual.rig))
    about, notice = quiet(), Notice()

    def describe() -> None:
        about.text = ""
        with notice.on_mistake():
            if protocol.value:
                chosen = space.protocols.load(protocol.value)
                about.text = f"{compile_timeline(chosen, 0).length}. {chosen.description}"

    def go_on() -> None:
        choice = Choice(protocol.value, rig.value, display.value)
        with notice.on_mistake():
            space.request(patient, choice)
            ui.navigate.to(choice.address_for(patient))

    with box("bar spread"):
        display = choices("Shown in", DISPLAYS, usual.display)
        button("Check signals", go_on, "sensors", "main").classes("large")
    protocol.on_value_change(describe)
    rig.on_value_change(describe)
    describe()


def _sessions(patient: Patient) -> None:
    problems: list[str] = []
    sessions = list(sessions_of(patient, problems.append))
    Notice("\n".join(problems), "caution")
    if not sessions:
        quiet("None yet. Each will be listed here, with its report.")
        return
    with box("list") as rows:
        for session in sessions[:_NEWEST]:
            _session_row(patient, session)

    def show_all() -> None:
        more.delete()
        with rows:
            for session in sessions[_NEWEST:]:
                _session_row(patient, session)

    if len(sessions) > _NEWEST:
        more = button(f"Show all {len(sessions)}", show_all, kind="quiet")


def _session_row(patient: Patient, session: Session) -> None:
    details = session.details
    status, when = details["status"], f"{datetime.fromisoformat(details['started']):%Y-%m-%d %H:%M}"
    if status == "running" and not is_running(session):
        status = "interrupted"
    with box(""):
        quiet(when)
        ui.label(details["protocol"]["title"]).classes("grow")
        if details["origin"] != "live":
            chip(details["origin"].capitalize(), "caution")
        chip(status.capitalize(), _ENDINGS.get(status, "bad"))
        link = ui.link("Report", address("patients", patient.id, "sessions", session.folder.name))
        with_props(link, aria_label=f"Report of {when}")


def _details(patient: Patient) -> None:
    body, stroke = patient.appearance, patient.stroke_date
    facts = {
        "Affected side": patient.affected.capitalize(),
        "Brunnstrom stage": patient.brunnstrom,
        "Stroke": stroke and f"{stroke}, {(date.today() - stroke).days} days ago",
        "Posture": patient.posture and patient.posture.capitalize(),
        "Language": LANGUAGES.get(patient.language or "", patient.language),
        "Avatar": f"{(body.sex or 'neutral').capitalize()}, {body.age}, {body.skin} skin",
        "Text shift": patient.text_shift and f"{patient.text_shift}° to the right",
        "Notes": patient.notes,
    }
    with box("facts"):
        for name, value in facts.items():
            if value:
                quiet(name)
                ui.label(str(value)).classes("as-typed")


def _clinical_scores(patient: Patient) -> None:
    scores = read_scores(patient)
    if not scores:
        quiet("Fugl-Meyer, MMSE and pain appear beside the training on the progress page.")
        return
    with box("list"):
        for day, values in reversed(scores.items()):
            with box(""):
                quiet(str(day))
                words = (f"{SCALES[key].title} {values[key]:g}" for key in SCALES if key in values)
                ui.label(" · ".join(words)).classes("grow")
                edit = button("", partial(ScoresDialog, patient, day), "edit", "quiet")
                with_props(edit, aria_label=f"Edit the scores of {day}")
