"""What every page has around it: the way to the others, and Stop for any session that runs."""

from collections.abc import Iterator
from contextlib import contextmanager

from nicegui import html, ui

from foundation.errors import UserError
from ideomotor.console.widgets import Notice, address, box, button, chip, heading, with_props
from ideomotor.console.workspace import Workspace
from ideomotor.session.remote import Command, RemoteSession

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
        _Sessions(space)
    with box("page") as page:
        ui.skip_link(target=page)
        try:
            yield
        except UserError as error:
            Notice(str(error))


@contextmanager
def title(text: str, back: tuple[str, str] | None = None) -> Iterator[None]:
    """What is made inside it stands at the right. `back` is a label and an address."""
    ui.page_title(f"{text} · Ideomotor")
    with box("title"):
        with box("names"):
            if back:
                ui.link(f"‹ {back[0]}", back[1]).classes("back")
            heading(text, 1)
        with box("bar"):
            yield


def send(session: RemoteSession, command: Command) -> None:
    try:
        session.send(command)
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
                for name, over in keys:
                    self._shown[name, over] = self._add(
                        sessions[name], statuses[name].patient, over
                    )
        for (name, _), label in self._shown.items():
            label.text = _STATES.get(statuses[name].state, "Ended")

    def _add(self, session: RemoteSession, patient: str, over: bool) -> ui.label:
        with ui.link(target=address("live", session.id)).classes("who"):
            ui.label(patient)
            state = chip("")
        if not over:
            stop = button("Stop", lambda: send(session, Command.STOP), "stop", "main")
            stop.props("color=negative").classes("stop")
        return state
