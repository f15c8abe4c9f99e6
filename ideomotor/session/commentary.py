"""The running session, line by line, for the therapist's terminal."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from bci.wording import COMPENSATING, describe_decoder
from foundation.signals import Event
from ideomotor.terminal import tell


class Commentary:
    def __init__(self) -> None:
        # A Windows console blocks its writer for as long as someone selects text in it.
        self._printer = ThreadPoolExecutor(max_workers=1, thread_name_prefix="commentary")

    def __call__(self, event: Event) -> None:
        if wording := _WORDING.get(event.kind):
            self._printer.submit(tell, wording(event.data))

    def close(self) -> None:
        self._printer.shutdown()


def _result(data: dict[str, Any]) -> str:
    parts = [] if data["valid"] else [f"void ({data['reason']})"]
    if data["score"]:
        parts.append(f"{data['score']} point{'s' * (data['score'] > 1)}")
        parts.append(f"effort {data['effort']:.0%} ({data['two_points_from']:.0%} needed)")
    if "affected_uv" in data:
        parts.append(f"affected {data['affected_uv']:.0f} uV, healthy {data['healthy_uv']:.0f} uV")
    if data.get("compensation", 0) > COMPENSATING:
        parts.append("the healthy side is doing the work")
    return f"Trial {data['trial']}, {data['condition']}: {', '.join(parts) or 'done'}"


_WORDING: dict[str, Any] = {
    "pause": lambda data: f"Paused: {data['reason']}.",
    "resume": lambda _: "Going on.",
    "result": _result,
    "advice": lambda data: data["text"],
    "decoder": describe_decoder,
    "fatigue": lambda data: (
        f"The patient may be tiring: effort is down to {data['effort_left']:.0%} of what it was."
    ),
}
