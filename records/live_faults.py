"""What a session itself found wrong with a channel."""

import re
from collections.abc import Iterable

from foundation.events import BadChannel, Event, Pause


def live_faults(events: Iterable[Event], channel: str) -> list[str]:
    """Each cause once, in a few words."""
    causes = []
    for event in events:
        match event.what:
            case BadChannel(name=name, cause=cause) if name == channel:
                causes.append(cause)
            case Pause(reason) if channel in re.findall(r"\w+", reason):
                causes.append("it caused a pause")
    return list(dict.fromkeys(causes))
