"""Whoever looks after a session, and what they are told of it, line by line."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from bci.scoring.evidence import idle_succeeded, weigh
from bci.wording import (
    COMPENSATING,
    describe_channel,
    describe_decoder,
    describe_rates,
    describe_verdict,
)
from foundation.events import (
    Advice,
    BadChannel,
    DecoderFit,
    Event,
    Fatigue,
    Happening,
    Note,
    Pause,
    Result,
    Resume,
    StillPaused,
    Waiver,
)
from foundation.wording import counted
from game.controls import Controls
from game.directing.director import Director
from ideomotor.session.attending.questions import ask_questions
from ideomotor.terminal import tell
from protocols.schema import Protocol
from records.sessions import Session

_TALLY_EVERY = 3  # scored trials, where each has its own measure of doing nothing


class Attendant:
    """As it stands, the person at the terminal."""

    wants_glimpses = False

    def __init__(self) -> None:
        self.controls = Controls()

    def tell(self, message: str) -> None:
        tell(message)

    def ask(self, protocol: Protocol, when: str, *, fast: bool) -> dict[str, Any]:
        return ask_questions(protocol, when, fast=fast)

    def watch(self, session: Session, director: Director) -> None:
        """The session has its folder, and is about to run."""


class Commentary:
    def __init__(self, tell: Callable[[str], None], results: Iterable[Result] = ()) -> None:
        """`results` are those that a resumed session has already."""
        self._tell = tell
        self._results = list(results)
        self._verdict = ""
        # A Windows console blocks its writer for as long as someone selects text in it.
        self._printer = ThreadPoolExecutor(max_workers=1, thread_name_prefix="commentary")

    def __call__(self, event: Event) -> None:
        if line := _in_words(event.what):
            self._printer.submit(self._tell, line)
        if isinstance(event.what, Result):
            self._printer.submit(self._tally, event.what)  # too slow for a frame

    def close(self) -> None:
        self._printer.shutdown()

    def _tally(self, result: Result) -> None:
        self._results.append(result)
        if result.idle_effort is None or not (evidence := weigh(self._results)):
            return
        if not result.score or evidence.effort.trials % _TALLY_EVERY == 0:
            before, self._verdict = self._verdict, describe_verdict(evidence)
            self._tell(describe_rates(evidence) + f" {self._verdict}" * (self._verdict != before))


def _result(result: Result) -> str:
    parts = [] if result.valid else [f"void ({result.reason})"]
    if result.score:
        parts.append(counted(result.score, "point"))
        parts.append(f"effort {result.effort:z.0%} ({result.two_points_from:.0%} needed)")
    elif result.idle_effort is not None:
        would = "would have succeeded" if idle_succeeded(result) else "would have missed"
        needed = f"{result.two_points_from:.0%} needed"
        parts.append(f"doing nothing gave {result.idle_effort:z.0%} ({needed}) and {would}")
    if result.started is not None:
        parts.append(f"moved {result.moved:.0%} after {result.started:.1f} s")
    elif result.moved is not None:
        parts.append("did not move")
    if result.affected_uv is not None:
        parts.append(f"affected {result.affected_uv:.0f} uV, healthy {result.healthy_uv:.0f} uV")
    if (result.compensation or 0) > COMPENSATING:
        parts.append("the healthy side is doing the work")
    return f"Trial {result.trial}, {result.condition}: {', '.join(parts) or 'done'}"


def sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}." if words else ""


def _in_words(what: Happening) -> str:
    match what:
        case Pause(reason, remedy):
            return f"Paused: {reason}. {sentence(remedy)}".strip()
        case StillPaused(reason, remedy):
            return f"Still paused: {reason}. {sentence(remedy)}".strip()
        case Waiver(electrodes):
            return f"Going on without {', '.join(electrodes)}. A trial that needs it will be void."
        case Note(text):
            return f"Noted: {text}"
        case Resume():
            return "Going on."
        case Result():
            return _result(what)
        case Advice(text):
            return text
        case BadChannel():
            return describe_channel(what)
        case DecoderFit():
            return describe_decoder(what)
        case Fatigue(effort_left=left):
            return f"The patient may be tiring: effort is down to {left:.0%} of what it was."
    return ""
