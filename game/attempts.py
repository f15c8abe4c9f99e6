"""What has become of each attempt, so that no trial can count twice."""

from foundation.events import Result
from game.playhead import Take


class Attempts:
    """A trial may be played again only once its latest attempt is known to be void.

    The clock cannot tell that: scoring has a thread of its own, and may have found an attempt
    valid just before a pause or a repeat reached it.
    """

    def __init__(self) -> None:
        self._latest: dict[int | None, Take] = {}
        self._results: dict[tuple[int | None, int], Result] = {}

    def begin(self, take: Take) -> None:
        if take.trial:
            self._latest[take.trial] = take

    def decide(self, result: Result) -> None:
        self._results[result.trial, result.attempt] = result

    def latest(self, trial: int) -> Take:
        return self._latest[trial]

    def awaits_result(self, trial: int | None) -> bool:
        return trial in self._latest and not self._result(trial)

    def has_counted(self, trial: int | None) -> bool:
        return bool((result := self._result(trial)) and result.valid)

    def score(self, trial: int | None) -> int | None:
        return result.score if (result := self._result(trial)) else None

    def _result(self, trial: int | None) -> Result | None:
        take = self._latest.get(trial)
        return self._results.get((trial, take.attempt)) if take else None
