"""The protocol's questions, asked by the therapist and typed in."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from foundation.errors import UserError, explaining, suggest
from ideomotor.session.locks import is_running
from ideomotor.terminal import someone_is_typing, tell
from protocols.schema import Protocol, Question
from protocols.words import in_language
from records.sessions import Session, open_session

COMFORT = range(11)  # from very uncomfortable to very comfortable


def ask_questions(protocol: Protocol, when: str, *, fast: bool) -> dict[str, Any]:
    """For each question, its answer's text and place from 0; None if it was not answered."""
    asked = {name: one for name, one in protocol.questions.items() if one.when == when}
    typing = someone_is_typing() and not fast
    places = {name: _ask(one, protocol.language) if typing else None for name, one in asked.items()}
    return answers_from(protocol.model_dump(mode="json"), places)


def answers_from(protocol: Mapping[str, Any], places: Mapping[str, int | None]) -> dict[str, Any]:
    """As `ask_questions` gives them, for a protocol as JSON."""
    questions, language = protocol["questions"], protocol["language"]
    answers: dict[str, Any] = {}
    for name, place in places.items():
        if name not in questions:
            raise UserError(f"The protocol has no question '{name}'. {suggest(name, questions)}")
        choices = [in_language(words, language) for words in questions[name]["answers"]]
        if place is not None and (type(place) is not int or place not in range(len(choices))):
            raise UserError(f"'{name}' has answers 0 to {len(choices) - 1}, and no {place!r}.")
        answers[name] = None if place is None else {"answer": choices[place], "place": place}
    return answers


def store_answers(
    folder: Path, places: Mapping[str, int | None], *, comfort: int | None = None
) -> Session:
    """Add to an ended session's `answers`, and set its `comfort` (0 to 10, 10 being best).

    `places` gives, for a question's name, the place of its answer from 0, or None for no answer.
    Questions that it leaves out keep what they have. Call it before the report is made.
    """
    session = open_session(folder)
    if is_running(session):
        raise UserError("This session is still running. Answer its questions once it has ended.")
    if comfort is not None and (type(comfort) is not int or comfort not in COMFORT):
        raise UserError(f"Comfort is a whole number from 0 to {COMFORT[-1]}, not {comfort!r}.")
    answers = answers_from(session.details["protocol"], places)
    rated = {} if comfort is None else {"comfort": comfort}
    with explaining(f"Cannot store the answers in {folder}"):
        session.update(answers=session.details.get("answers", {}) | answers, **rated)
    return session


def _ask(question: Question, language: str) -> int | None:
    choices = [in_language(words, language) for words in question.answers]
    # A scale of numbers is answered with its own numbers.
    scale = all(choice.isdigit() for choice in choices)
    keys = choices if scale else [str(number) for number in range(1, len(choices) + 1)]
    listed = choices if scale else [f"{k} = {c}" for k, c in zip(keys, choices, strict=True)]
    while True:
        tell(in_language(question.ask, language))
        tell(f"  {', '.join(listed)}; Enter alone skips it.")
        try:
            typed = input().strip()
        except (EOFError, KeyboardInterrupt):
            return None
        if not typed or typed in keys:
            return keys.index(typed) if typed else None
