"""What the muscles and the brain each tell a rule."""

from dataclasses import dataclass
from typing import Any

Note = tuple[str, dict[str, Any]]  # an event's kind and data
Drive = tuple[float, float]  # from this time on, the limb moves at this share of its full pace


@dataclass(frozen=True)
class Effort:
    value: float = 0.0  # 0 is doing nothing, and 1 a full effort
    fault: str = ""  # why the value cannot be trusted


def channel_note(signal: str, name: str, cause: str, remedy: str) -> Note:
    """A lead or electrode has gone bad. `cause` is a few words, and `remedy` a sentence."""
    return "channel", {"signal": signal, "name": name, "cause": cause, "remedy": remedy}
