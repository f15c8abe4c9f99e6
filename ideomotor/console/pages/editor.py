"""The protocol editor: the text, checked as it is typed, beside its timeline, settings and cues."""

import asyncio
from itertools import accumulate
from typing import Any

from nicegui import ui

from foundation.errors import UserError
from ideomotor.console.editing.drafts import Checked, Draft, with_setting
from ideomotor.console.frame import title
from ideomotor.console.pages import editor_panels
from ideomotor.console.widgets import Dialog, Notice, address, box, button, card, chip, field, quiet
from ideomotor.console.workspace import Workspace

_CHECK_EVERY = 0.3  # seconds


class Editor:
    def __init__(self, space: Workspace, key: str) -> None:
        self._space = space
        self._draft = Draft(space.protocols, key)
        self._built_in = space.protocols.is_built_in(key)
        self._checked: str | None = None  # the text that the page reflects
        self._from_the_form: str | None = None
        self._busy = asyncio.Lock()
        with title(key, ("Protocols", "/protocols")):
            self._unsaved = chip("Not saved", "caution")
            self._revert = button(
                "Undo all", lambda: self._text.set_value(self._draft.saved_text), "undo", "quiet"
            )
            button(
                "Save as a copy",
                self._ask_for_a_name,
                "content_copy",
                "main" if self._built_in else "plain",
            )
            if not self._built_in:
                button("Save", self._save, "save", "main")
        text = self._draft.text()
        checked = self._draft.check(text)
        with box("split even"):
            with card():
                self._add_text(text, checked)
            with card():
                self._add_panels()
        self._show(text, checked)
        ui.timer(_CHECK_EVERY, self._check)

    def _add_text(self, text: str, checked: Checked) -> None:
        self._verdict = Notice()
        self._text = ui.codemirror(
            text,
            decorations=_marks(text, checked.problems),
            language="YAML",
            theme="githubLight",
            indent="  ",
            line_wrapping=True,
            keymap={"Mod-s": self._ask_for_a_name if self._built_in else self._save},
        )
        quiet("Tab indents. To leave the text by keyboard, press Esc and then Tab.")

    def _add_panels(self) -> None:
        with ui.tabs().props("no-caps dense align=left active-color=primary") as tabs:
            names = [ui.tab(name) for name in ("Settings", "Timeline", "Cues")]
        with ui.tab_panels(tabs, value=names[0], animated=False).classes("beside-editor"):
            self._form, self._timeline, self._cues = (ui.tab_panel(name) for name in names)

    async def _check(self) -> None:
        async with self._busy:
            if (text := self._text.value) != self._checked:
                checked = await asyncio.to_thread(self._draft.check, text)
                if text == self._text.value:  # or its lines would have moved meanwhile
                    self._show(text, checked)
                    # Setting `decorations` would send the text too, over what was typed since.
                    self._text.run_method("setDecorations", _marks(text, checked.problems))

    def _show(self, text: str, checked: Checked) -> None:
        self._checked = text
        self._unsaved.visible = self._revert.visible = text != self._draft.saved_text
        protocol, timeline = checked.protocol, checked.timeline
        if not (protocol and timeline):
            line, message = checked.problems[0]
            more = f" (And {len(checked.problems) - 1} more.)" * (len(checked.problems) > 1)
            self._verdict.say(f"Line {line}: " * bool(line) + message + more)
            # The form stays if it made the mistake, so that it can mend it too.
            form = [] if text == self._from_the_form else [self._form]
            for panel in (self._timeline, self._cues, *form):
                with panel.clear():
                    quiet("This comes back once the text has no problems.")
            return
        self._verdict.say(f"No problems. The session lasts {timeline.length}.", "good")
        if text != self._from_the_form:  # building it anew would take the keyboard's focus
            with self._form.clear():
                editor_panels.settings_form(protocol, self._set)
        with self._timeline.clear():
            editor_panels.timeline_chart(protocol, timeline)
        with self._cues.clear():
            editor_panels.cue_list(self._space, protocol, timeline)

    def _set(self, path: tuple[str, ...], value: str | int) -> None:
        try:
            self._text.value = self._from_the_form = with_setting(self._text.value, path, value)
        except UserError as error:
            self._verdict.say(str(error))

    async def _save(self) -> None:
        async with self._busy:
            try:
                self._draft.save(self._text.value)
            except UserError as error:
                ui.notify(str(error), type="negative", multi_line=True)
            else:
                self._unsaved.visible = self._revert.visible = False
                ui.notify("Saved.", type="positive")

    def _ask_for_a_name(self) -> None:
        def save() -> None:
            self._checked = text = self._text.value
            ui.navigate.to(address("protocols", self._draft.save(text, name.value)))

        with Dialog("Save as a copy", "Save", save).body:
            name = field(ui.input("Name", placeholder="Such as: basketball short")).props(
                "autofocus"
            )


def _marks(text: str, problems: list[tuple[int, str]]) -> list[dict[str, Any]]:
    """Each problem is written under its line."""
    ends = list(accumulate(len(line) + 1 for line in text.split("\n")))
    marks: list[dict[str, Any]] = []
    for line, message in problems:
        line = min(max(line, 1), len(ends))
        marks.append({"kind": "line", "line": line, "class": "wrong"})
        marks.append(
            {"kind": "widget", "position": ends[line - 1] - 1, "text": message, "class": "why"}
        )
    return marks
