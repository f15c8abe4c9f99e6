"""What a reader hands over, before the user's options fill in the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from foundation.recording import Recording

UNKNOWN_RATE = 0.0  # as a stream's rate: its times, and the annotations', are counted in samples
MAX_CHANNELS = 2000
MAX_RATE = 100_000


@dataclass(frozen=True)
class Draft:
    recording: Recording
    # By label, where a library has turned the stored numbers into volts.
    stored_units: Mapping[str, str] = field(default_factory=dict)
    # Nothing in the file tells a signal from a counter.
    needs_names: bool = False
    # Where the device's own cap puts its numbered electrodes.
    usual_names: tuple[str, ...] = ()


def listed(labels: list[str], most: int = 6) -> str:
    more = f" and {len(labels) - most} more" if len(labels) > most else ""
    return ", ".join(labels[:most]) + more
