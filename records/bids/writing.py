"""One recording as BIDS files. The Raw is built anew, so no header of the source gets through."""

import json
import re
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne_bids import BIDSPath, write_raw_bids

from foundation.errors import UserError
from foundation.events import Event, PhaseCue, of_kind
from foundation.recording import Annotation, Recording
from foundation.signals import Floats
from foundation.tables import MISSING, write_tsv
from foundation.text_files import write_atomically, write_json
from records.bids import layout
from records.bids.event_table import COLUMNS, TRIAL_COLUMNS, describe_columns, event_rows
from records.bids.layout import FORMAT, OUR_KEY
from records.bids.privacy import Censor
from records.sessions import live_faults
from records.to_mne import to_raw

_CLOCK = re.compile(r"time|dat(e|um)|zeit|时间|日期", re.IGNORECASE)
_SMALLEST_ID = 1000


def write_recording(
    recording: Recording, details: dict[str, Any], at: BIDSPath, censor: Censor, keep_notes: bool
) -> tuple[Path, list[str]]:
    """Returns its file, and the annotations that were withheld as they might be remarks.

    `details` are a session's, from its session.json or from an earlier export.
    """
    raw, zero = to_raw(replace(recording, notes=()))
    if not set(raw.get_channel_types()) & {"eeg", "emg"}:
        raise UserError("It has no EEG or EMG channel. Name its channels with --channels.")
    marks = [Annotation(a["onset"], a["duration"], str(a["description"])) for a in raw.annotations]
    withheld: list[str] = []
    if recording.events:
        marks = [replace(mark, text=censor.name(mark.text)) for mark in marks]
    elif not keep_notes:
        marks, withheld = censor.marks(marks)
    events = censor.events(recording.events, zero)
    codes = {text: number for number, text in enumerate(sorted({m.text for m in marks}), 1)}
    raw, at = _without_identity(raw, censor), at.copy().update(task=_task(recording))
    # mne-bids takes EMG alone only as EDF or BDF, which round the samples and pad the end.
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    disguised = [name for name, kind in kinds if kind == "emg" and "eeg" not in raw]
    raw.set_channel_types(dict.fromkeys(disguised, "eeg"))
    path = _write_signals(raw, marks, codes, at)
    _mend_channel_table(path, disguised, events)
    if marks:
        columns = (*COLUMNS, *(TRIAL_COLUMNS if events else ()))
        rows = event_rows(marks, codes, events, raw.info["sfreq"])
        write_tsv(layout.sidecar(path, "events.tsv"), columns, rows)
        write_json(layout.sidecar(path, "events.json"), describe_columns(bool(events)))
    recipe = details.get("recipe")
    ours = {
        "format": FORMAT,
        "origin": recording.origin,
        "recipe": recipe if re.fullmatch(r"[a-z-]+", recipe or "") else None,  # no path
        "answers": censor.answers(details.get("answers") or {}),
        "events": [{"time": e.time, "kind": e.kind, "data": e.data} for e in events],
    }
    sidecar = path.with_suffix(".json")
    described = json.loads(sidecar.read_text(encoding="utf-8-sig"))
    if disguised:
        described |= {"EEGChannelCount": 0, "EMGChannelCount": len(disguised)}
    # mne-bids names the format's maker as the amplifier's.
    write_json(sidecar, described | {"Manufacturer": "n/a", OUR_KEY: ours})
    return path, withheld


def _task(recording: Recording) -> str:
    """From the scene, since a protocol's own title may name its patient."""
    scenes = Counter(phase.scene for phase in of_kind(recording.events, PhaseCue))
    shown = next((scene for scene in ("basketball", "football") if scenes[scene]), None)
    return shown or ("imagery" if recording.events else "unknown")


def _without_identity(raw: Any, censor: Censor) -> Any:
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    others = [name for name, kind in kinds if kind in ("misc", "stim")]
    raw.drop_channels([name for name in others if _could_identify(name, raw.get_data([name])[0])])
    # A BrainVision header and a table each take some characters for their own.
    names = {n: re.sub(r'[,;%"\s]+', " ", censor.channel(n)).strip() or "ch" for n in raw.ch_names}
    raw.rename_channels(names, allow_duplicates=True, verbose="error")
    return raw.set_montage(None)  # a template's positions would pass for measured ones


def _could_identify(name: str, values: Floats) -> bool:
    """A clock, or one long number on every row: a birth date or a hospital's number, perhaps."""
    numbers = values[values != 0]  # a gap is zero
    constant = len(numbers) > len(values) / 2 and np.ptp(numbers) == 0
    return bool(_CLOCK.search(name) or (constant and abs(numbers[0]) >= _SMALLEST_ID))


def _write_signals(raw: Any, marks: list[Annotation], codes: dict[str, int], at: BIDSPath) -> Path:
    # These become the numbers of the BrainVision markers. The table is written again afterwards.
    onsets, durations = [m.time for m in marks], [m.duration for m in marks]
    raw.set_annotations(mne.Annotations(onsets, durations, [str(codes[m.text]) for m in marks]))
    numbers = {str(number): number for number in codes.values()} or None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about converting to BrainVision, which is what we ask for
        written = write_raw_bids(
            raw,
            at,
            event_id=numbers,
            format="BrainVision",
            allow_preload=True,
            readme=False,
            verbose="error",
        )
    return Path(written.fpath)


def _mend_channel_table(path: Path, muscles: list[str], events: list[Event]) -> None:
    table = layout.sidecar(path, "channels.tsv")
    header, *lines = table.read_text(encoding="utf-8-sig").splitlines()
    rows = [dict(zip(header.split("\t"), line.split("\t"), strict=True)) for line in lines]
    for row in rows:
        # mne-bids says that there was no filter, and we do not know the amplifier's.
        row |= {"low_cutoff": MISSING, "high_cutoff": MISSING}
        if row["name"] in muscles:
            row |= {"type": "EMG", "description": "ElectroMyoGram"}
        # A fault may have lasted only a while, so its channel is called neither good nor bad.
        if causes := live_faults(events, row["name"]):
            row["status"] = row["status"].replace("good", MISSING)
            row["status_description"] = f"during the session: {', '.join(causes)}"
    write_atomically(table, "\n".join([header, *("\t".join(row.values()) for row in rows), ""]))
