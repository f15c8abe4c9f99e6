"""The small parts that pages are made of. Whatever text they are given stays text."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal, TypeVar
from urllib.parse import quote

from nicegui import html, ui

from foundation.errors import UserError
from protocols.words import in_language

Part = TypeVar("Part", bound=ui.element)
Tone = Literal["good", "caution", "bad", "plain"]
ICONS = {"good": "check_circle", "caution": "warning", "bad": "error", "plain": "info"}
_BUTTONS = {"main": "unelevated", "plain": "outline", "quiet": "flat"}


def address(*parts: str) -> str:
    return "/" + "/".join(quote(part, safe="") for part in parts)


def with_props(part: Part, **props: Any) -> Part:
    """Unlike `props()`, this does not parse what it is given."""
    part.props.update({name.replace("_", "-"): value for name, value in props.items()})
    return part


def box(classes: str) -> ui.element:
    return ui.element().classes(classes)


def quiet(text: str = "") -> ui.label:
    return ui.label(text).classes("quiet")


def heading(text: str, level: int = 2) -> ui.label:
    return ui.label(text).classes(f"h{level}").props(f"role=heading aria-level={level}")


@contextmanager
def card(title: str = "", classes: str = "") -> Iterator[ui.element]:
    """Yields the row beside its title."""
    with html.section().classes(f"card {classes}"):
        with box("card-top") as top:
            if title:
                heading(title)
        yield top


def button(
    text: str,
    action: Callable[..., Any] | str | None,
    icon: str | None = None,
    kind: Literal["main", "plain", "quiet"] = "plain",
) -> ui.button:
    """An action that is an address makes it a link."""
    made = ui.button(text, icon=icon).props(f"{_BUTTONS[kind]} no-caps no-wrap")
    if isinstance(action, str):
        return with_props(made, href=action)
    return made.on_click(action) if action else made


def field(part: Part) -> Part:
    return part.props("outlined stack-label hide-bottom-space")


def choices(label: str, options: Any, value: Any = None) -> ui.toggle:
    """A row of buttons, of which one is pressed."""
    with box("labelled"):
        quiet(label)
        toggle = ui.toggle(options, value=value).props("unelevated no-caps role=group")
    return with_props(toggle, aria_label=label)


def svg(drawing: str = "") -> ui.html:
    """Only for our own drawings, which escape their text."""
    return ui.html(drawing, sanitize=False)


def chip(text: str, tone: Tone = "plain") -> ui.label:
    return ui.label(text).classes(f"chip {tone}")


class Notice(ui.element):
    """A sentence on a coloured ground, which screen readers announce. Empty, it is hidden."""

    def __init__(self, text: str = "", tone: Tone = "bad") -> None:
        super().__init__()
        with self:
            self._icon, self._label = ui.icon(""), ui.label()
        self.say(text, tone)

    def say(self, text: str, tone: Tone = "bad") -> None:
        self.classes(f"notice {tone}", remove=" ".join(ICONS))
        with_props(self, role="alert" if tone == "bad" else "status")
        self._icon.name, self._label.text, self.visible = ICONS[tone], text, bool(text)

    @contextmanager
    def on_mistake(self) -> Iterator[None]:
        self.say("")
        try:
            yield
        except UserError as error:
            self.say(str(error))


class Dialog(ui.dialog):
    """A form over the page. Enter does what its main button does, and Esc closes it."""

    def __init__(self, title: str, action: str, submit: Callable[[], Any]) -> None:
        super().__init__(value=True)
        self._submit = submit
        with_props(self, aria_label=title, no_backdrop_dismiss=True).on("hide", self.delete)
        with self, box("card dialog"), html.form().props("novalidate").classes("stack") as form:
            heading(title)
            self.body = box("stack")
            self.notice = Notice()
            with box("bar end"):
                button("Cancel", self.close, kind="quiet")
                self.main = button(action, None, kind="main").props("type=submit")
        form.on("submit.prevent", self._try)

    def _try(self) -> None:
        with self.notice.on_mistake():
            self._submit()
            self.close()


def question_fields(protocol: Mapping[str, Any], when: str) -> Callable[[], dict[str, int | None]]:
    """For a protocol as JSON. Returns what reads the place of each answer."""
    language, toggles = protocol["language"], {}
    for name, question in protocol["questions"].items():
        if question["when"] == when:
            answers = [in_language(words, language) for words in question["answers"]]
            toggles[name] = one_question(in_language(question["ask"], language), answers)
    return lambda: {name: toggle.value for name, toggle in toggles.items()}


def one_question(text: str, answers: list[str]) -> ui.toggle:
    with box("labelled"):
        ui.label(text).classes("h3")
        toggle = ui.toggle(dict(enumerate(answers)), clearable=True)
    return with_props(toggle.props("unelevated no-caps role=group"), aria_label=text)
