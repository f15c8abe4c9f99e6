"""Formats that MNE reads."""

import warnings
from pathlib import Path
from typing import Any

from foundation.channel_kinds import AUX, MISC, TRIGGER
from foundation.errors import UserError
from foundation.recording import Annotation, Recording, Track
from foundation.settings.units import volts_per
from foundation.signals import Channel, Stream
from records.bids.layout import dataset_root
from records.bids.reading import read_bids_raw, stored_origin
from records.readers.draft import Draft

_STORED_IN_MICROVOLTS = (".set", ".cnt")
_GDF_HEADER = 256  # bytes, before the channels' labels (16 each), sensors (80) and units


def read_with_mne(path: Path) -> Draft:
    in_bids = dataset_root(path) is not None
    try:
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always")
            raw = read_bids_raw(path) if in_bids else _read_raw(path)
            samples = raw.get_data().T
    except MemoryError:
        raise
    except FileNotFoundError as error:
        raise UserError(f"A file that belongs to {path} is missing: {error}") from None
    except Exception as error:  # MNE raises whatever its parser trips over
        raise UserError(f"Cannot read {path}; it may be damaged. MNE says: {error}") from None
    stored = _stored_units(raw, path)
    channels = tuple(
        _channel(info, kind, stored[info["ch_name"]])
        for info, kind in zip(raw.info["chs"], raw.get_channel_types(), strict=True)
    )
    if path.suffix.casefold() == ".gdf":
        channels, stored = _in_gdf_units(raw, path, channels)
    if path.suffix.casefold() == ".bdf" and "Status" in raw.ch_names:
        samples[:, raw.ch_names.index("Status")] %= 2**16  # the bits above are the amplifier's
    stream = Stream("recording", "EEG", raw.info["sfreq"], channels, "float64")
    recording = Recording(
        (Track(stream, samples, raw.times),),
        tuple(
            Annotation(a["onset"] - raw.first_time, a["duration"], str(a["description"]))
            for a in raw.annotations
        ),
        raw.info["line_freq"],
        origin=stored_origin(path) if in_bids else "live",
        notes=_notes(doubts),
        bad_channels=tuple(raw.info["bads"]),
    )
    return Draft(recording, stored)


def _read_raw(path: Path) -> Any:
    import mne  # slow to import, and a session's own recording does without it

    end = path.suffix.casefold()
    if end == ".dat":  # MNE would try other makers' formats of this name too
        return mne.io.read_raw_curry(path, verbose="error")
    if end == ".cnt":
        return mne.io.read_raw_cnt(path, verbose="error")
    if end not in (".edf", ".bdf"):
        return mne.io.read_raw(path, verbose="error")
    try:
        raw = mne.io.read_raw(path, verbose="error")
    except Exception:  # older programs write annotations in a code page
        raw = mne.io.read_raw(path, encoding="latin1", verbose="error")
    with path.open("rb") as file:
        header = file.read(244)
    if int(header[236:].strip(b" \0") or 0) > raw._raw_extras[0]["n_records"]:
        warnings.warn("The file is shorter than its header says: its end is lost.", _Doubt, 1)
    if header[192:197] in (b"EDF+D", b"BDF+D"):
        text = "The file may have pauses (EDF+D). They are closed up, so later events may be off."
        warnings.warn(text, _Doubt, 1)
    return raw


class _Doubt(UserWarning):
    pass


def _notes(doubts: list[warnings.WarningMessage]) -> tuple[str, ...]:
    return tuple(str(doubt.message) for doubt in doubts if doubt.category is _Doubt)


def _stored_units(raw: Any, path: Path) -> dict[str, str]:
    # MNE takes a unit that it does not know for volts; only this private table tells.
    usual = "uV" if path.suffix.casefold() in _STORED_IN_MICROVOLTS else "V"
    return {name: raw._orig_units.get(name, usual) for name in raw.ch_names}


def _channel(info: dict[str, Any], kind: str, stored: str) -> Channel:
    from mne.io.constants import FIFF

    label = info["ch_name"]
    if kind == "stim":
        return Channel(label, TRIGGER)
    if info["unit"] == FIFF.FIFF_UNIT_V and volts_per(stored):
        return Channel(label, kind.upper(), "V")
    if info["unit"] == FIFF.FIFF_UNIT_V:
        return Channel(label, kind.upper())
    return Channel(label, MISC, "V") if volts_per(stored) and stored != "V" else Channel(label, AUX)


def _in_gdf_units(
    raw: Any, path: Path, channels: tuple[Channel, ...]
) -> tuple[tuple[Channel, ...], dict[str, str]]:
    """MNE leaves the numbers as they are unless the unit is spelt uV, and calls them volts."""
    extras = raw._raw_extras[0]
    with path.open("rb") as file:
        width = 8 if file.read(5) == b"GDF 1" else 6
        file.seek(_GDF_HEADER + 96 * extras["nchan"])
        texts = [file.read(width).strip(b" \0").decode("latin1") for _ in range(extras["nchan"])]
    found, stored = [], {}
    for channel, place, scale in zip(channels, extras["sel"], extras["units"], strict=False):
        stored[channel.label] = {1e-6: "uV", 1e-3: "mV"}.get(scale, "V")
        unscaled = scale == 1 and channel.kind != TRIGGER
        unit = texts[place].removeprefix("Â") if unscaled else channel.unit
        found.append(Channel(channel.label, channel.kind, unit))
    return tuple(found), {label: unit for label, unit in stored.items() if unit != "V"}
