"""What has become of each attempt, so that no trial can count twice."""

from collections.abc import Mapping
from typing import Any

from game.playhead import Take


class Attempts:
    """A trial may be played again only once its latest attempt is known to be void.

    The clock cannot tell that: scoring has a thread of its own, and may have found an attempt
    valid just before a pause or a repeat reached it.
    """

    def __init__(self) -> None:
        self._latest: dict[int | None, Take] = {}
        self._results: dict[tuple[int | None, int], Mapping[str, Any]] = {}

    def begin(self, take: Take) -> None:
        if take.trial:
            self._latest[take.trial] = take

    def decide(self, result: Mapping[str, Any]) -> None:
        """The data of a `result` event."""
        self._results[result["trial"], result["attempt"]] = result

    def latest(self, trial: int) -> Take:
        return self._latest[trial]

    def awaits_result(self, trial: int | None) -> bool:
        return trial in self._latest and not self._result(trial)

    def has_counted(self, trial: int | None) -> bool:
        return self._result(trial).get("valid", False)

    def score(self, trial: int | None) -> int | None:
        return self._result(trial).get("score")

    def _result(self, trial: int | None) -> Mapping[str, Any]:
        take = self._latest.get(trial)
        return self._results.get((trial, take.attempt), {}) if take else {}
