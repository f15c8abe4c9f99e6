"""How a session leaves its printed timeline: repeats, breaks, and blocks that depend on it."""

from collections import Counter

from bci.engine import Reading
from foundation.events import Result, of_kind
from game.directing.playhead import Playhead, Take, runs
from protocols.timeline import Step

_VOIDS_IN_A_ROW = 5


class Attempts:
    """A trial may be played again only once its latest attempt is known to be void.

    The clock cannot tell that: scoring has a thread of its own, and may have found an attempt
    valid just before a pause or a repeat reached it.
    """

    def __init__(self) -> None:
        self.last_begun: Take | None = None
        self._latest: dict[int | None, Take] = {}
        self._results: dict[tuple[int | None, int], Result] = {}

    def begin(self, take: Take) -> None:
        self._latest[take.trial] = self.last_begun = take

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


def is_indispensable(playhead: Playhead, reading: Reading) -> bool:
    """Whether this take is the assessment's last chance to measure its condition."""
    step = playhead.take.measured
    if step.measure not in ("rest", "strength"):
        return False
    others: set[str | None] = {r.condition for r in of_kind(reading.outcomes, Result) if r.valid}
    others |= {take.measured.condition for take in playhead.coming}
    return step.condition not in others


class Rescheduler:
    """With `allowed` off, as in a replay, the timeline runs exactly as printed."""

    def __init__(self, *, allowed: bool, repeats: int, tired_break: Step | None) -> None:
        self.allowed = allowed
        self._most_repeats = repeats
        self._tired_break = tired_break
        self._repeats: Counter[int] = Counter()
        self._voids = 0
        self.attempts = Attempts()

    def repeats_left(self, trial: int) -> int:
        return max(0, self._most_repeats - self._repeats[trial])

    def lasting_trouble(self, result: Result) -> str:
        """A bad signal that repeating does not mend, and that someone must see to."""
        self._voids = 0 if result.valid or not self.allowed else self._voids + result.repeat
        if self._voids < _VOIDS_IN_A_ROW:
            return ""
        self._voids = 0
        return f"{_VOIDS_IN_A_ROW} trials in a row were void ({result.reason})"

    def repeat_if_void(self, result: Result, playhead: Playhead) -> None:
        if self.allowed and result.repeat:
            self._repeats[result.trial] += 1
            latest = self.attempts.latest(result.trial)
            may_repeat = self._repeats[result.trial] <= self._most_repeats
            if may_repeat and latest.attempt == result.attempt:
                playhead.insert(latest.again())

    def rest(self, playhead: Playhead) -> None:
        if self.allowed and self._tired_break and playhead.any_coming("effort"):
            playhead.insert(Take((self._tired_break,)))

    def way_is_clear(self, playhead: Playhead, reading: Reading) -> bool:
        """Drop what is not needed.

        False while that is unknown, or a score's scale, or whether a trial to repeat has counted.
        """
        take = playhead.next_take
        if take is None:
            return True
        first = take.steps[0]
        depends = first.only_if or first.skip_if or take.measured.measure == "effort"
        if depends and reading.learning and self.allowed:
            return False
        facts = reading.facts if self.allowed else frozenset()
        playhead.skip_while(lambda step: not runs(step, facts))
        take = playhead.next_take
        return take is None or not self.attempts.awaits_result(take.trial)
