"""Formats that MNE reads."""

from pathlib import Path
from typing import Any

from foundation.errors import UserError
from foundation.recording import Annotation, Recording, Track
from foundation.settings.units import volts_per
from foundation.signals import Channel, Stream


def read_with_mne(path: Path) -> Recording:
    import mne  # slow to import, and a session's own recording does without it

    try:
        raw = mne.io.read_raw(path, verbose="error")
        samples = raw.get_data().T
    except Exception as error:  # MNE raises whatever its parser trips over
        raise UserError(f"Cannot read {path}; it may be damaged. MNE says: {error}") from None
    channels = tuple(
        Channel(info["ch_name"], kind.upper(), "V" if _in_volts(raw, info) else "")
        for info, kind in zip(raw.info["chs"], raw.get_channel_types(), strict=True)
    )
    stream = Stream("recording", "EEG", raw.info["sfreq"], channels, "float64")
    annotations = tuple(
        Annotation(note["onset"] - raw.first_time, note["duration"], note["description"])
        for note in raw.annotations
    )
    return Recording((Track(stream, samples, raw.times),), annotations, raw.info["line_freq"])


def _in_volts(raw: Any, info: dict[str, Any]) -> bool:
    from mne.io.constants import FIFF

    # MNE takes a unit that it does not know for volts; only this private table tells.
    original = raw._orig_units.get(info["ch_name"], "V")
    return info["unit"] == FIFF.FIFF_UNIT_V and volts_per(original) is not None
