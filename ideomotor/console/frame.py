"""What every page has around it: the way to the others, and Stop for any session that runs."""

from collections.abc import Iterator
from contextlib import contextmanager

from nicegui import html, ui

from foundation.errors import UserError
from game.controls import Command
from ideomotor.console.background import EQUIPMENT
from ideomotor.console.widgets import Notice, address, box, button, chip, heading, with_props
from ideomotor.console.workspace import Workspace
from ideomotor.session.remote.handle import RemoteSession
from ideomotor.session.remote.status import Status
from ideomotor.support.writing import support_name, support_text

_SECTIONS = {"Patients": "/", "Protocols": "/protocols", "Rigs": "/rigs"}
_STATES = {"starting": "Starting", "running": "Running", "paused": "Paused"}


@contextmanager
def frame(space: Workspace, section: str) -> Iterator[None]:
    """A user's mistake while the page is built is shown in its place."""
    with ui.header().classes("top"):
        ui.label("Ideomotor").classes("brand")
        with html.nav():
            for name, target in _SECTIONS.items():
                with_props(ui.link(name, target), aria_current="page" if name == section else None)
        button("Support file", lambda: _save_support_file(space), "support", "quiet")
        _Sessions(space)
    with box("page") as page:
        ui.skip_link(target=page)
        try:
            yield
        except UserError as error:
            Notice(str(error))


def title(text: str, back: tuple[str, str] | None = None) -> ui.element:
    """Returns the bar at its right. `back` is a label and an address."""
    ui.page_title(f"{text} · Ideomotor")
    with box("title"):
        with box("names"):
            if back:
                ui.link(f"‹ {back[0]}", back[1]).classes("back")
            heading(text, 1)
        return box("bar")


def patient_title(text: str, patient_id: str) -> ui.element:
    return title(text, (f"Patient {patient_id}", address("patients", patient_id)))


def send(session: RemoteSession, command: Command) -> None:
    try:
        session.send(command)
    except UserError as error:
        ui.notify(str(error), type="negative", multi_line=True)


async def _save_support_file(space: Workspace) -> None:
    ui.notify("Gathering versions, devices and logs. The file holds nothing about a patient.")
    try:
        ui.download.content(await EQUIPMENT.run(support_text, space.data), support_name())
    except UserError as error:
        ui.notify(str(error), type="negative", multi_line=True)


class _Sessions:
    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._strip = box("live")
        self._shown: dict[tuple[str, bool], ui.label] = {}
        self._look()
        ui.timer(0.5, self._look)

    def _look(self) -> None:
        sessions = self._space.open_sessions()
        statuses = {name: session.status() for name, session in sessions.items()}
        keys = [(name, status.over) for name, status in statuses.items()]
        if keys != list(self._shown):  # only then, or Stop would lose the keyboard's focus
            self._shown.clear()
            with self._strip.clear():
                for name, status in statuses.items():
                    self._shown[name, status.over] = self._add(sessions[name], status)
        for (name, _), label in self._shown.items():
            label.text = _STATES.get(statuses[name].state, "Ended")

    def _add(self, session: RemoteSession, status: Status) -> ui.label:
        with ui.link(target=address("live", session.id)).classes("who"):
            ui.label(status.patient)
            state = chip("")
        if not status.over:
            stop = button("Stop", lambda: send(session, Command.STOP), "stop", "main")
            stop.props("color=negative").classes("stop")
        return state
