"""Formats that MNE reads."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from foundation.channel_kinds import AUX, MISC, TRIGGER
from foundation.errors import UserError
from foundation.recording import Annotation, Recording, Track
from foundation.settings.units import volts_per
from foundation.signals import Channel, Stream
from records.bids.layout import dataset_root, read_bids_raw
from records.readers.draft import Draft, check_size
from records.readers.edf_files import stated_units, with_record_times

_EDF = (".edf", ".bdf")
_CURRY = (".cdt", ".dat")
_STORED_IN_MICROVOLTS = (".set", ".cnt")
_NAMES_OF_FACTORS = {1e-6: "uV", 1e-3: "mV"}


def read_with_mne(path: Path) -> Draft:
    in_bids = dataset_root(path) is not None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about what we do not use, such as dates and filters
            raw = read_bids_raw(path) if in_bids else _read_raw(path)
            check_size(path, len(raw.ch_names), raw.info["sfreq"], raw.n_times)
            recording, stored = _recording(raw, path)
    except (MemoryError, UserError):
        raise
    except FileNotFoundError as error:
        raise UserError(f"A file that belongs to {path} is missing: {error}") from None
    except Exception as error:  # MNE raises whatever its parser trips over
        raise UserError(f"Cannot read {path}; it may be damaged. MNE says: {error}") from None
    return Draft(recording, stored, lists_all_events=in_bids and bool(recording.annotations))


def _read_raw(path: Path) -> Any:
    import mne  # slow to import, and a session's own recording does without it

    end = path.suffix.casefold()
    if end in (".vhdr", *_CURRY) and end != path.suffix:
        raise UserError(f"{path} can be read only with its ending in small letters. Rename it.")
    if end in _CURRY:  # MNE would try other makers' formats of this name too
        return mne.io.read_raw_curry(path, verbose="error")
    if end == ".cnt":
        return _read_cnt(path)
    try:
        return mne.io.read_raw(path, verbose="error")
    except Exception:
        if end not in _EDF:
            raise
        # Older programs write annotations in a code page.
        return mne.io.read_raw(path, encoding="latin1", verbose="error")


def _read_cnt(path: Path) -> Any:
    import mne

    with path.open("rb") as file:
        if file.read(4) in (b"RIFF", b"RF64"):
            raise UserError(
                f"{path} is ANT Neuro's CNT, not Neuroscan's. Export it as BrainVision."
            )
    try:
        return mne.io.read_raw_cnt(path, verbose="error")
    except RuntimeError:  # the header's count of samples is often wrong, and MNE relies on it
        options = {"recompute_n_samples": True, "verbose": "error"}
    narrow = mne.io.read_raw_cnt(path, data_format="int16", **options)
    # Read in 16 bits, every other value of a 32-bit file is an upper half, which hardly moves.
    values = narrow.get_data(stop=min(4000, narrow.n_times // 2 * 2)) / narrow._cals[:, None]
    upper = values.T.reshape(-1, 2 * len(values))[:, 1::2]
    if np.mean(np.abs(np.diff(upper, axis=0)) < 1.5) < 0.99:
        return narrow
    return mne.io.read_raw_cnt(path, data_format="int32", **options)


def _recording(raw: Any, path: Path) -> tuple[Recording, dict[str, str]]:
    """With, by label, the unit of the file's numbers where MNE has turned them into volts."""
    end = path.suffix.casefold()
    samples, units = raw.get_data().T, _units(raw, path)
    channels = tuple(
        _channel(info, kind, stated if as_stored else "V" * bool(volts_per(stated)))
        for info, kind, (stated, as_stored) in zip(
            raw.info["chs"], raw.get_channel_types(), units, strict=True
        )
    )
    if end == ".bdf" and "Status" in raw.ch_names:
        samples[:, raw.ch_names.index("Status")] %= 2**16  # the bits above are the amplifier's
    stream = Stream("recording", "EEG", raw.info["sfreq"], channels, "float64")
    recording = Recording(
        (Track(stream, samples, raw.times),),
        tuple(
            Annotation(a["onset"] - raw.first_time, a["duration"], str(a["description"]))
            for a in raw.annotations
        ),
        raw.info["line_freq"],
        bad_channels=tuple(raw.info["bads"]),
    )
    if end in _EDF:
        recording = with_record_times(recording, raw, path)
    named = zip(raw.ch_names, units, strict=True)
    return recording, {name: stated for name, (stated, as_stored) in named if not as_stored}


def _units(raw: Any, path: Path) -> list[tuple[str, bool]]:
    """Each channel's stated unit, and whether its numbers are still as stored.

    MNE calls the numbers volts even where it does not know their unit, and has left them alone.
    Only its private tables tell.
    """
    end = path.suffix.casefold()
    if end in (*_EDF, ".gdf"):
        found = stated_units(raw, path)
        return [(_NAMES_OF_FACTORS.get(factor, text), factor == 1) for text, factor in found]
    usual = "uV" if end in _STORED_IN_MICROVOLTS else "V"
    stated = [
        raw._orig_units.get(name, usual if kind != "misc" or usual != "V" else "")
        for name, kind in zip(raw.ch_names, raw.get_channel_types(), strict=True)
    ]
    if end in _CURRY:
        return [(unit, factor == 1) for unit, factor in zip(stated, raw._cals, strict=True)]
    return [(unit, False) for unit in stated]


def _channel(info: dict[str, Any], kind: str, unit: str) -> Channel:
    from mne.io.constants import FIFF

    label = info["ch_name"]
    if kind == "stim":
        return Channel(label, TRIGGER)
    if info["unit"] == FIFF.FIFF_UNIT_V:
        return Channel(label, kind.upper(), unit if volts_per(unit) else "")
    return Channel(label, MISC, unit) if kind == "misc" and volts_per(unit) else Channel(label, AUX)
