"""A protocol's questions, each with a row of answers."""

from collections.abc import Callable, Mapping
from typing import Any

from nicegui import ui

from ideomotor.console.widgets import box, with_props
from protocols.words import in_language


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
