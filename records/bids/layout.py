"""Where a BIDS data set keeps what. Nothing here needs MNE."""

import re
from pathlib import Path

from foundation.channels import Side
from foundation.delimited import read_rows
from foundation.errors import UserError

DESCRIPTION = "dataset_description.json"
PARTICIPANTS = "participants.tsv"
AFFECTED = "affected_side"
_AFFECTED_COLUMNS = (AFFECTED, "affected", "paretic_side", "paralysis_side", "paralysisside")
_SIDES: dict[str, Side] = {"left": "left", "l": "left", "right": "right", "r": "right"}
_RECORDING = re.compile(r"sub-([^_]+)_.*_(?:eeg|emg)\.(?:vhdr|edf|bdf|set)")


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
