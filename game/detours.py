"""How a session leaves its printed timeline: repeats, breaks, and blocks that depend on it."""

from collections import Counter

from bci.engine import Reading
from foundation.signals import Event
from game.playhead import Playhead, Take
from protocols.timeline import Step


class Detours:
    """With `allowed` off, as in a replay, the timeline runs exactly as printed."""

    def __init__(self, *, allowed: bool, repeats: int, tired_break: Step | None) -> None:
        self.allowed = allowed
        self._most_repeats = repeats
        self._tired_break = tired_break
        self._repeats: Counter[int] = Counter()
        self._takes: dict[int | None, Take] = {}

    def note(self, take: Take) -> None:
        self._takes[take.trial] = take

    def react(self, event: Event, playhead: Playhead) -> None:
        if not self.allowed:
            return
        if event.kind == "result" and event.data["repeat"]:
            trial = event.data["trial"]
            self._repeats[trial] += 1
            latest = self._takes[trial]
            if (
                self._repeats[trial] <= self._most_repeats
                and latest.attempt == event.data["attempt"]
            ):
                playhead.insert(latest.again())
        elif event.kind == "fatigue" and self._tired_break and playhead.any_coming("effort"):
            playhead.insert(Take((self._tired_break,)))

    def way_is_clear(self, playhead: Playhead, reading: Reading) -> bool:
        """Drop what is not needed. False while that, or a score's scale, is still unknown."""
        take = playhead.next_take
        if take is None:
            return True
        first = take.steps[0]
        depends = first.only_if or first.skip_if or take.measured.measure == "effort"
        if depends and reading.learning and self.allowed:
            return False
        facts = reading.facts if self.allowed else frozenset()
        playhead.skip_while(
            lambda step: step.skip_if in facts or (bool(step.only_if) and step.only_if not in facts)
        )
        return True
