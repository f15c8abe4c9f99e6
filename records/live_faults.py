"""What a session itself found wrong with a channel."""

import re
from collections.abc import Iterable

from foundation.signals import Event


def live_faults(events: Iterable[Event], channel: str) -> list[str]:
    """Each cause once, in a few words."""
    causes = []
    for event in events:
        if event.kind == "channel" and event.data["name"] == channel:
            causes.append(event.data["cause"])
        elif event.kind == "pause" and channel in re.findall(r"\w+", event.data["reason"]):
            causes.append("it caused a pause")
    return list(dict.fromkeys(causes))
