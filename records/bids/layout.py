"""Where a BIDS data set keeps what, and what its side files say. Importing this needs no MNE."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from foundation.channels import Side
from foundation.delimited import read_rows
from foundation.errors import UserError
from foundation.events import Event
from foundation.montage import match_channels, montage_to_json
from foundation.recording import Recording
from foundation.signals import Origin
from foundation.text_files import read_text

DESCRIPTION = "dataset_description.json"
PARTICIPANTS = "participants.tsv"
AFFECTED = "affected_side"
_AFFECTED_COLUMNS = (AFFECTED, "affected", "paretic_side", "paralysis_side", "paralysisside")
_SIDES: dict[str, Side] = {"left": "left", "l": "left", "right": "right", "r": "right"}
_RECORDING = re.compile(r"sub-([^_]+)_.*_(?:eeg|emg)\.(?:vhdr|edf|bdf|set)")
FORMAT = 1
OUR_KEY = "Ideomotor"  # in a recording's JSON file


def subject_of(path: Path) -> str | None:
    match = _RECORDING.fullmatch(path.name)
    return match[1] if match else None


def dataset_root(path: Path) -> Path | None:
    """The data set that a recording's file is part of."""
    subject = subject_of(path)
    for folder in path.absolute().parents[1:3] if subject else ():
        if folder.name == f"sub-{subject}" and (folder.parent / DESCRIPTION).is_file():
            return folder.parent
    return None


def sidecar(path: Path, ending: str) -> Path:
    return path.with_name(f"{path.name.rpartition('_')[0]}_{ending}")


def sidecars(path: Path) -> list[Path]:
    files = (path.with_suffix(".json"), sidecar(path, "events.tsv"), sidecar(path, "channels.tsv"))
    return [file for file in files if file.is_file()]


def affected_sides(root: Path) -> dict[str, Side]:
    """By subject. The side of a lesion is the other one, and is not read."""
    try:
        header, *rows = read_rows(root / PARTICIPANTS)
    except (UserError, ValueError):  # the table is optional
        return {}
    names = [re.sub(r"[\s-]+", "_", cell.casefold()) for cell in header.cells]
    column = next((name for name in _AFFECTED_COLUMNS if name in names), "")
    people = (dict(zip(names, row.cells, strict=False)) for row in rows)
    return {
        person.get("participant_id", "").removeprefix("sub-"): side
        for person in people
        if (side := _SIDES.get(person.get(column, "").casefold()))
    }


def read_bids_raw(path: Path) -> Any:
    import mne_bids  # slow to import

    found = mne_bids.get_bids_path_from_fname(path.absolute(), check=False, verbose="error")
    return mne_bids.read_raw_bids(found, verbose="error")


def stored_details(path: Path) -> dict[str, Any]:
    """What `ideomotor export` noted about a recording; nothing for other people's."""
    file = path.with_suffix(".json")
    if not file.is_file():
        return {}
    try:
        details = json.loads(read_text(file, max_bytes=50_000_000)).get(OUR_KEY, {})
        newer = details.get("format", FORMAT) > FORMAT
    except (ValueError, AttributeError, TypeError, RecursionError):
        raise UserError(f"{file} is damaged JSON. Mend or restore it.") from None
    if newer:
        raise UserError(f"{file} was written by a later release. Upgrade Ideomotor.")
    return dict(details)


def with_stored_details(recording: Recording, path: Path) -> Recording:
    """An exported session gets back its events and montage, to be analysed like the session."""
    recording = replace(recording, origin=stored_origin(path))
    try:
        stored = stored_details(path).get("events", ())
        if not stored:
            return recording
        montage = match_channels(recording.streams)
        stored[0]["data"]["montage"] = montage_to_json(montage)
        events = [Event.from_stored(**event) for event in stored]
    except (TypeError, LookupError):
        raise UserError(f"The events in {path.with_suffix('.json')} are damaged.") from None
    return replace(recording, events=tuple(events), montage=montage)


def stored_origin(path: Path) -> Origin:
    origin: Any = stored_details(path).get("origin")
    return origin if origin in get_args(Origin) else "live"
