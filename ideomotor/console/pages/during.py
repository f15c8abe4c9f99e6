"""A running session. The page only watches it, so closing or reloading the page changes nothing."""

import time
from functools import partial

from nicegui import html, ui

from foundation.errors import UserError
from foundation.events import Note
from foundation.settings.units import describe_duration
from foundation.wording import on_a_clock
from game.controls import Command
from ideomotor.console.frame import patient_title, send
from ideomotor.console.pages.after import after_page
from ideomotor.console.pages.evidence_panel import EvidencePanel
from ideomotor.console.widgets import (
    Notice,
    address,
    box,
    button,
    card,
    chip,
    field,
    heading,
    quiet,
    with_props,
)
from ideomotor.console.workspace import Workspace
from ideomotor.session.remote.handle import RemoteSession
from ideomotor.session.remote.status import Score, Status

_LOOK_EVERY = 0.2  # seconds
_PICTURE_EVERY = 0.5
_FULL_SCALE = 1.2  # of the assessment's effort
_CONTROLS = {
    Command.SKIP: ("Skip", "skip_next"),
    Command.REPEAT: ("Repeat", "replay"),
    Command.EASIER: ("Easier", "remove"),
    Command.HARDER: ("Harder", "add"),
    Command.RECENTRE: ("Recentre", "center_focus_strong"),
}


def live_page(space: Workspace, name: str) -> None:
    session = space.open_sessions().get(name)
    if not session:
        raise UserError("This session is closed. Its report is on the patient's page.")
    if session.status().over:
        after_page(space, session)
    else:
        _During(session)


class _Meter:
    def __init__(self, name: str, kind: str) -> None:
        with box(f"stack tight {kind}") as self.whole:
            with box("bar spread"):
                ui.label(name)
                self._number = ui.label().classes("h3")
            with with_props(box("meter"), role="meter", aria_label=name) as self._bar:
                self._fill = box("fill")
                self._marks = [ui.label(points).classes("mark") for points in ("2", "3")]

    def show(self, effort: float | None, thresholds: tuple[float, float] | None) -> None:
        self._number.text = "–" if effort is None else f"{max(0, effort):.0%}"
        self._bar.props["aria-valuenow"] = round(100 * (effort or 0))
        self._fill.style(f"width: {self._place(effort or 0)}")
        for at, mark in enumerate(self._marks):
            mark.visible = bool(thresholds)
            mark.style(f"left: {self._place(thresholds[at] if thresholds else 0)}")

    @staticmethod
    def _place(effort: float) -> str:
        return f"{min(max(effort / _FULL_SCALE, 0), 1):.1%}"


class _During:
    def __init__(self, session: RemoteSession) -> None:
        self._session = session
        self._scores: tuple[Score, ...] = ()
        self._last_message, self._last_picture = 0, 0.0
        status = session.status()
        with patient_title(status.title, status.patient):
            self._origin = chip("", "caution")
        with box("split session"):
            with box("stack"):
                with card():
                    self._add_view()
                    self._add_controls()
                with card(classes="record"):
                    self._add_log()
            with box("stack"):
                self._warnings = Notice()
                with card():
                    self._add_figures()
                self._evidence = EvidencePanel()
        self._look()
        self._timer = ui.timer(_LOOK_EVERY, self._look)

    def _add_view(self) -> None:
        with box("view"):
            self._no_picture = ui.label()
            # Over the picture, since no other button may move when this one comes.
            self._end_break = button(
                "End break", partial(send, self._session, Command.END_BREAK), "done", "main"
            )
            self._picture = with_props(html.img(), alt="What the patient sees")
            self._notice = Notice()
        with box("bar spread"):
            self._phase = heading("")
            self._phase_left = quiet()
        self._caption = ui.label().classes("caption")

    def _add_controls(self) -> None:
        command = partial(send, self._session)
        with box("controls"):
            # What its label says, whatever has happened since: never a toggle.
            self._pause = button(
                "Pause",
                lambda: command(Command.RESUME if self._pause.text == "Resume" else Command.PAUSE),
                "pause",
                "main",
            )
            for name, (label, icon) in _CONTROLS.items():
                button(label, partial(command, name), icon)

    def _add_figures(self) -> None:
        self._figures = {}
        with box("figures"):
            for name in ("Time left", "Trial", "Points"):
                with box(""):
                    quiet(name)
                    self._figures[name] = ui.label().classes("figure")
        self._affected = _Meter("Affected side", "affected")
        self._healthy = _Meter("Healthy side", "healthy")
        self._decoder = _Meter("Brain (decoder)", "decoder")
        self._combined = _Meter("Both sides together", "decoder")
        self._decoder.whole.visible = self._combined.whole.visible = False
        self._thresholds = quiet()
        self._score_row = box("bar").props("role=list aria-label=Scores")

    def _add_log(self) -> None:
        def note() -> None:
            if text := words.value.strip():
                with mistake.on_mistake():
                    self._session.send(Note(text))
                    words.value = ""

        with box("bar"):
            words = (
                field(ui.input("Note for the record"))
                .props("dense autocomplete=off")
                .classes("grow")
            )
            button("Add note", note)
        words.on("keydown.enter", note)
        mistake = Notice()
        self._log = box("stack tight bounded log").props("role=log tabindex=0 aria-label=Events")

    def _look(self) -> None:
        status = self._session.status()
        if status.over:
            self._timer.deactivate()
            ui.navigate.reload()
            return
        self._show_place(status)
        self._show_picture(status)
        self._show_efforts(status)
        self._show_scores(status)
        # They stay, since the session does not say when a channel has been mended.
        self._warnings.say("\n".join(status.channel_faults), "caution")
        self._evidence.show(status)
        for message in (m for m in status.messages if m.number > self._last_message):
            self._last_message = message.number
            with self._log:
                quiet(f"{message.time}  {message.text}").move(target_index=0)

    def _show_place(self, status: Status) -> None:
        starting, paused = status.state == "starting", status.state == "paused"
        self._origin.text = f"{status.origin.capitalize()} data"
        self._origin.visible = status.origin not in ("", "live")
        names = dict.fromkeys(filter(None, (status.condition or status.block, status.phase)))
        self._phase.text = "Getting ready…" if starting else " · ".join(names)
        self._phase_left.text = (
            "" if starting else f"{describe_duration(round(status.phase_left))} left"
        )
        self._caption.text = status.caption and f"“{status.caption}”"
        self._pause.text, self._pause.icon = (
            ("Resume", "play_arrow") if paused else ("Pause", "pause")
        )
        self._end_break.visible = status.in_a_break
        why = status.reason if status.reason.startswith("Paused") else f"Paused. {status.reason}"
        self._notice.say(f"{why} {status.remedy}".strip() * paused, "caution")
        figures = (
            on_a_clock(round(status.time_left)),
            f"{status.trial} of {status.trials}",
            status.game_points,
        )
        for label, figure in zip(self._figures.values(), figures, strict=True):
            label.text = "–" if starting else str(figure)

    def _show_picture(self, status: Status) -> None:
        if time.monotonic() - self._last_picture < _PICTURE_EVERY:
            return
        self._last_picture = time.monotonic()
        self._picture.visible = self._session.picture() is not None
        if self._picture.visible:
            source = address("files", "live", f"{self._session.id}.jpg")
            self._picture.props["src"] = f"{source}?{self._last_picture}"
        latest = (
            status.messages[-1].text if status.messages else "Opening the devices and the scene."
        )
        self._no_picture.text = "" if self._picture.visible else latest

    def _show_efforts(self, status: Status) -> None:
        parts = (status.affected_effort, status.decoder_output)
        # The published rule scores the mean of both sides, so the thresholds belong to that.
        self._combined.whole.visible |= status.effort is not None and status.effort not in parts
        self._decoder.whole.visible |= status.decoder_output is not None
        if status.effort is not None:
            self._affected.whole.visible = status.affected_effort is not None
            self._healthy.whole.visible = status.healthy_effort is not None
        own = None if self._combined.whole.visible else status.thresholds
        self._affected.show(status.affected_effort, own)
        self._healthy.show(status.healthy_effort, own)
        self._decoder.show(status.decoder_output, own)
        self._combined.show(status.effort, status.thresholds)
        words = "Effort shows during scored trials."
        if status.thresholds:
            words = "2 points from {:.0%}, and 3 from {:.0%}.".format(*status.thresholds)
        self._thresholds.text = words + f" Held for {status.artifact}." * bool(status.artifact)

    def _show_scores(self, status: Status) -> None:
        with self._score_row:
            for score in status.scores[len(self._scores) :]:
                look = {None: "caution", 1: "plain", 2: "good", 3: "best"}[score.score]
                said = f"Trial {score.trial}: {score.score or 'void, ' + score.reason}"
                mark = ui.label(str(score.score or "×")).classes(f"score {look}")
                with_props(mark, role="listitem", title=said, aria_label=said)
        self._scores = status.scores
