"""The protocol's questions, asked by the therapist and typed in."""

from typing import Any

from ideomotor.terminal import someone_is_typing, tell
from protocols.schema import Protocol
from protocols.words import in_language


def ask_questions(protocol: Protocol, when: str, *, fast: bool) -> dict[str, Any]:
    """For each question, its answer's text and place from 0; None if it was not answered."""
    answers: dict[str, Any] = {}
    for name, question in protocol.questions.items():
        if question.when == when:
            choices = [in_language(words, protocol.language) for words in question.answers]
            place = None
            if someone_is_typing() and not fast:
                place = _ask(in_language(question.ask, protocol.language), choices)
            answers[name] = None if place is None else {"answer": choices[place], "place": place}
    return answers


def _ask(question: str, choices: list[str]) -> int | None:
    # A scale of numbers is answered with its own numbers.
    scale = all(choice.isdigit() for choice in choices)
    keys = choices if scale else [str(number) for number in range(1, len(choices) + 1)]
    listed = choices if scale else [f"{k} = {c}" for k, c in zip(keys, choices, strict=True)]
    while True:
        tell(f"{question}\n  {', '.join(listed)}; Enter alone skips it.")
        try:
            typed = input().strip()
        except (EOFError, KeyboardInterrupt):
            return None
        if not typed or typed in keys:
            return keys.index(typed) if typed else None
