"""What a reader hands over, before the user's options fill in the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from foundation.errors import UserError
from foundation.recording import Recording

UNKNOWN_RATE = 0.0  # as a stream's rate: its times, and the annotations', are counted in samples
MAX_CHANNELS = 2000
MAX_RATE = 100_000
MAX_VALUES = 2_000_000_000  # samples times channels: 16 GB


@dataclass(frozen=True)
class Draft:
    recording: Recording
    # By label, where a library has turned the stored numbers into volts.
    stored_units: Mapping[str, str] = field(default_factory=dict)
    # Nothing in the file tells a signal from a counter.
    needs_names: bool = False
    # Where the device's own cap puts its numbered electrodes.
    usual_names: tuple[str, ...] = ()
    # Its trigger channels would only say the same again.
    lists_all_events: bool = False


def check_size(path: Path, channels: int, sfreq: float, samples: int) -> None:
    """Where a header tells the size, this comes before the samples are read."""
    if channels > MAX_CHANNELS or not 0 <= sfreq <= MAX_RATE or channels * samples > MAX_VALUES:
        raise UserError(
            f"{path} has {channels:,} channels of {samples:,} samples at {sfreq:g} Hz. The limits "
            f"are {MAX_CHANNELS:,} channels, {MAX_RATE:,} Hz and {MAX_VALUES:,} values in all."
        )


def first_few(labels: list[str], most: int = 6) -> str:
    more = f" and {len(labels) - most} more" if len(labels) > most else ""
    return ", ".join(labels[:most]) + more
