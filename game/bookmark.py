"""How far an interrupted session had come."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from foundation.signals import Event


@dataclass(frozen=True)
class Bookmark:
    attempts: dict[int, int]  # at each trial that was begun
    done: frozenset[int]  # trials that counted, or were skipped
    points: int  # as the patient saw them
    outcomes: int  # how many of the engine's have been acted on

    @classmethod
    def after(cls, events: Sequence[Event], outcomes: int) -> "Bookmark":
        def of_kind(kind: str) -> list[dict[str, Any]]:
            return [event.data for event in events if event.kind == kind]

        finished = [*(data for data in of_kind("result") if data["valid"]), *of_kind("skip")]
        return cls(
            {data["trial"]: data["attempt"] for data in of_kind("trial")},
            frozenset(data["trial"] for data in finished),
            sum(data.get("points", data["score"]) for data in of_kind("feedback")),
            outcomes,
        )
