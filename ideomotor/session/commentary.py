"""The running session, line by line, for the therapist's terminal."""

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
from foundation.signals import Event
from foundation.wording import counted

_TALLY_EVERY = 3  # scored trials, where each has its own measure of doing nothing


class Commentary:
    def __init__(self, tell: Callable[[str], None], results: Iterable[dict[str, Any]] = ()) -> None:
        """`results` are those that a resumed session has already."""
        self._tell = tell
        self._results = list(results)
        self._verdict = ""
        # A Windows console blocks its writer for as long as someone selects text in it.
        self._printer = ThreadPoolExecutor(max_workers=1, thread_name_prefix="commentary")

    def __call__(self, event: Event) -> None:
        if wording := _WORDING.get(event.kind):
            self._printer.submit(self._tell, wording(event.data))
        if event.kind == "result":
            self._printer.submit(self._tally, event.data)  # too slow for a frame

    def close(self) -> None:
        self._printer.shutdown()

    def _tally(self, result: dict[str, Any]) -> None:
        self._results.append(result)
        if result.get("idle_effort") is None or not (evidence := weigh(self._results)):
            return
        if not result["score"] or evidence.effort.trials % _TALLY_EVERY == 0:
            before, self._verdict = self._verdict, describe_verdict(evidence)
            self._tell(describe_rates(evidence) + f" {self._verdict}" * (self._verdict != before))


def _result(data: dict[str, Any]) -> str:
    parts = [] if data["valid"] else [f"void ({data['reason']})"]
    if data["score"]:
        parts.append(counted(data["score"], "point"))
        parts.append(f"effort {data['effort']:z.0%} ({data['two_points_from']:.0%} needed)")
    elif data.get("idle_effort") is not None:
        would = "would have succeeded" if idle_succeeded(data) else "would have missed"
        needed = f"{data['two_points_from']:.0%} needed"
        parts.append(f"doing nothing gave {data['idle_effort']:z.0%} ({needed}) and {would}")
    if data.get("started") is not None:
        parts.append(f"moved {data['moved']:.0%} after {data['started']:.1f} s")
    elif "moved" in data:
        parts.append("did not move")
    if "affected_uv" in data:
        parts.append(f"affected {data['affected_uv']:.0f} uV, healthy {data['healthy_uv']:.0f} uV")
    if data.get("compensation", 0) > COMPENSATING:
        parts.append("the healthy side is doing the work")
    return f"Trial {data['trial']}, {data['condition']}: {', '.join(parts) or 'done'}"


def sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}." if words else ""


def _pause(data: dict[str, Any]) -> str:
    return f"{data['reason']}. {sentence(data['remedy'])}".strip()


_WORDING: dict[str, Any] = {
    "pause": lambda data: f"Paused: {_pause(data)}",
    "still-paused": lambda data: f"Still paused: {_pause(data)}",
    "waived": lambda data: (
        f"Going on without {', '.join(data['electrodes'])}. A trial that needs it will be void."
    ),
    "note": lambda data: f"Noted: {data['text']}",
    "resume": lambda _: "Going on.",
    "result": _result,
    "advice": lambda data: data["text"],
    "channel": describe_channel,
    "decoder": describe_decoder,
    "fatigue": lambda data: (
        f"The patient may be tiring: effort is down to {data['effort_left']:.0%} of what it was."
    ),
}
