"""A session that has ended: the protocol's questions and a comfort rating, then the report."""

from nicegui import ui

from foundation.settings.units import describe_duration
from ideomotor.console.frame import patient_title
from ideomotor.console.widgets import (
    Notice,
    address,
    box,
    button,
    card,
    one_question,
    question_fields,
    quiet,
)
from ideomotor.console.workspace import Workspace
from ideomotor.session.attending.questions import COMFORT, store_answers
from ideomotor.session.remote.handle import RemoteSession
from records.sessions import open_session


def after_page(space: Workspace, session: RemoteSession) -> None:
    status = session.status()
    home = address("patients", status.patient)

    def close(target: str) -> None:
        session.dismiss()
        ui.navigate.to(target)

    words = "After the session" if status.folder else "The session did not start"
    patient_title(words, status.patient)
    with box("stack narrow"):
        if not (folder := status.folder):
            Notice(
                status.reason or "It was stopped before it began.",
                "bad" if status.state == "failed" else "plain",
            )
            with box("bar"):
                button("Back to the patient", lambda: close(home), kind="main")
            return
        done = f"{status.title}: {describe_duration(round(status.elapsed))}"
        done += f", {status.game_points} points. " if status.scores else ". "
        Notice(
            done + (status.reason or "Completed."), "bad" if status.state == "failed" else "good"
        )
        with card("Ask the patient", "lead"):
            answers = question_fields(open_session(folder).details["protocol"], "after")
            with box("stack tight"):
                comfort = one_question("How comfortable was the session?", [*map(str, COMFORT)])
                quiet(
                    "0 is very uncomfortable, and 10 very comfortable. Any answer may be left out."
                )
            notice = Notice()

            def save() -> None:
                with notice.on_mistake():
                    store_answers(folder, answers(), comfort=comfort.value)
                    close(address("patients", status.patient, "sessions", folder.name))

            with box("bar end"):
                if space.resumable(status.patient) == folder:
                    button("Go on with the session", lambda: close(f"{home}/resume"), "play_arrow")
                button("Save and open the report", save, "description", "main").classes("large")
