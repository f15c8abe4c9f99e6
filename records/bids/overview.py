"""The files that describe a whole data set: who is in it, and where its signals came from."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from mne_bids.config import BIDS_VERSION

from foundation.channels import Side
from foundation.signals import Origin
from foundation.tables import write_tsv
from foundation.text_files import write_atomically, write_json
from records.bids import layout

_README = """\
EEG and EMG recordings, exported by Ideomotor, which has applied no filter. Where EEG and EMG had
different rates, the slower was interpolated to the faster. Lost samples are zero, under an event
called BAD_gap. Names, dates and remarks were left out, and electrode positions were not measured.
"""
_ORIGIN = {
    "Description": "Where the signals came from.",
    "Levels": {
        "live": "Recorded from a person.",
        "replayed": "An earlier recording, played through a session.",
        "simulated": "Made by a simulated patient.",
    },
}


@dataclass(frozen=True)
class Entry:
    subject: str
    affected: Side | None
    origin: Origin
    file: Path


def write_overview(root: Path, entries: Sequence[Entry]) -> None:
    description = {
        "Name": "Ideomotor export",
        "BIDSVersion": BIDS_VERSION,
        "DatasetType": "raw",
        "GeneratedBy": [{"Name": "Ideomotor", "Version": metadata.version("ideomotor")}],
    }
    write_json(root / layout.DESCRIPTION, description)
    _write_participants(root, entries)
    _write_scans(root, entries)
    others = sorted({entry.origin for entry in entries} - {"live"})
    caution = f"\nThis data set holds {' and '.join(others)} data. Each scans.tsv says which.\n"
    write_atomically(root / "README", _README + caution * bool(others))


def _write_participants(root: Path, entries: Sequence[Entry]) -> None:
    sides = {
        entry.subject: entry.affected for entry in sorted(entries, key=lambda e: bool(e.affected))
    }
    rows = [{"participant_id": f"sub-{s}", layout.AFFECTED: sides[s]} for s in sorted(sides)]
    write_tsv(root / layout.PARTICIPANTS, ("participant_id", layout.AFFECTED), rows)
    meaning = {
        "Description": "The weakened side of the body, not the side of the lesion.",
        "Levels": {"left": "The left limbs.", "right": "The right limbs."},
    }
    write_json(root / "participants.json", {layout.AFFECTED: meaning})


def _write_scans(root: Path, entries: Sequence[Entry]) -> None:
    by_session = defaultdict(list)
    for entry in entries:
        row = {"filename": f"eeg/{entry.file.name}", "origin": entry.origin}
        by_session[entry.file.parents[1]].append(row)
    for folder, rows in by_session.items():
        table = folder / f"{folder.parent.name}_{folder.name}_scans.tsv"
        write_tsv(table, ("filename", "origin"), rows)
    write_json(root / "scans.json", {"origin": _ORIGIN})
