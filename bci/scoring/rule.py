"""What a scoring rule offers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from bci.history import Window
from bci.senses import Senses
from bci.setup import Setup

Thresholds = tuple[float, float]  # the efforts from which 2 and 3 points are earned


@dataclass(frozen=True)
class Level:
    """The effort just now."""

    effort: float
    thresholds: Thresholds
    held: str = ""  # an artifact, for which the feedback stands still
    noise: float | None = None  # the effort that rest alone can reach, if the rule knows
    parts: dict[str, float] = field(default_factory=dict)  # of 'affected', 'healthy' and 'eeg'


def scored(effort: float, thresholds: Thresholds) -> dict[str, Any]:
    return {
        "score": 1 + sum(effort >= threshold for threshold in thresholds),
        "effort": effort,
        "two_points_from": thresholds[0],
        "three_points_from": thresholds[1],
    }


class Rule:
    def __init__(self, setup: Setup, senses: Senses) -> None:
        self.setup = setup
        self.senses = senses
        self.notes: list[tuple[str, dict[str, Any]]] = []  # events for the engine to take away

    @property
    def signals(self) -> tuple[str, ...]:
        """What scores come from, as far as is known yet."""
        return ("emg",)

    def review(self) -> None:
        """The assessment is complete."""

    def rested(self) -> None:
        """The patient has a break."""

    def nudge(self, *, harder: bool) -> None:
        """The therapist asks for another difficulty."""
        self._tell(f"The {self.setup.scoring.rule} rule has fixed thresholds, so they stay.")

    def lacks(self) -> str:
        """Why nothing can be scored, and what to do; or nothing."""
        if self.senses.assessment or "emg" not in self.signals:
            return ""
        return (
            "No trial of rest, or of one side's fist, was valid, so nothing can be scored. "
            "The report says why they were void; mend that and start again."
        )

    def level(self) -> Level | None:
        raise NotImplementedError

    def judge(self, trial: int, windows: Sequence[Window]) -> dict[str, Any]:
        """The columns of a scored trial's result, or only the `reason` why it is void."""
        raise NotImplementedError

    def _tell(self, text: str) -> None:
        self.notes.append(("advice", {"text": text}))
