"""The running session, line by line, for the therapist's terminal."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from bci.wording import COMPENSATING, describe_channel, describe_decoder
from foundation.signals import Event
from foundation.wording import counted


class Commentary:
    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        # A Windows console blocks its writer for as long as someone selects text in it.
        self._printer = ThreadPoolExecutor(max_workers=1, thread_name_prefix="commentary")

    def __call__(self, event: Event) -> None:
        if wording := _WORDING.get(event.kind):
            self._printer.submit(self._tell, wording(event.data))

    def close(self) -> None:
        self._printer.shutdown()


def _result(data: dict[str, Any]) -> str:
    parts = [] if data["valid"] else [f"void ({data['reason']})"]
    if data["score"]:
        parts.append(counted(data["score"], "point"))
        parts.append(f"effort {data['effort']:.0%} ({data['two_points_from']:.0%} needed)")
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
