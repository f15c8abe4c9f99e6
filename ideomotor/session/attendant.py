"""Whoever looks after a session."""

from typing import Any

from game.controls import Controls
from game.director import Director
from ideomotor.session.plan import Plan
from ideomotor.session.questions import ask_questions
from ideomotor.terminal import tell
from records.sessions import Session


class Attendant:
    """As it stands, the person at the terminal."""

    wants_glimpses = False

    def __init__(self) -> None:
        self.controls = Controls()

    def tell(self, message: str) -> None:
        tell(message)

    def ask(self, plan: Plan, when: str) -> dict[str, Any]:
        return ask_questions(plan.protocol, when, fast=plan.fast)

    def watch(self, session: Session, director: Director) -> None:
        """The session has its folder, and is about to run."""
