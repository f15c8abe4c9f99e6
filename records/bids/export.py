"""A whole BIDS data set, from sessions and other recordings, with the files that describe it."""

import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from mne_bids import BIDSPath
from mne_bids.config import BIDS_VERSION

from foundation.channels import Side
from foundation.errors import UserError, explaining
from foundation.recording import Recording
from foundation.signals import Origin
from foundation.tables import write_tsv
from foundation.text_files import write_atomically, write_json
from records.bids import layout
from records.bids.layout import stored_details
from records.bids.privacy import Censor, subject_labels
from records.bids.writing import write_recording
from records.readers.discovery import Found, find_all
from records.readers.load import load_recording
from records.sessions import open_session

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


@dataclass
class Export:
    key: dict[Path, str] = field(default_factory=dict)  # each recording's new name
    left_out: list[str] = field(default_factory=list)  # a message for each
    withheld: list[str] = field(default_factory=list)  # annotations that might be remarks


def export_bids(
    paths: Sequence[Path],
    root: Path,
    *,
    load: Callable[[Path], Recording] = load_recording,
    keep_notes: bool = False,
    tell: Callable[[str], None] = lambda _: None,
) -> Export:
    """The data set appears whole or not at all. A recording that cannot be read is left out."""
    root = root.resolve()
    found, failed = find_all(paths)
    export = Export(left_out=[reason for _, reason in failed])
    with explaining(f"Cannot write to {root}", "Give --bids another folder."):
        if root.exists() and (not root.is_dir() or any(root.iterdir())):
            raise UserError(f"{root} is not empty. Give --bids a new folder.")
        with _staging(root) as staging:
            entries = _write_all([*found.values()], staging, export, load, keep_notes, tell)
            if not entries:
                raise UserError("\n".join(["Nothing was exported.", *export.left_out]))
            _write_overview(staging, entries)
    return export


@contextmanager
def _staging(root: Path) -> Iterator[Path]:
    """Not a temporary folder, whose files on Windows would stay closed to other users."""
    is_new, staging = not root.exists(), root / ".exporting"
    staging.mkdir(parents=True)
    try:
        yield staging
        # The description makes it a data set, so it comes last.
        for part in sorted(staging.iterdir(), key=lambda part: part.name == layout.DESCRIPTION):
            shutil.move(part, root)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        if is_new:
            with suppress(OSError):  # it stays, unless it is empty
                root.rmdir()


def _write_all(
    found: list[Found],
    root: Path,
    export: Export,
    load: Callable[[Path], Recording],
    keep_notes: bool,
    tell: Callable[[str], None],
) -> list[Entry]:
    entries: list[Entry] = []
    labels = subject_labels(item.subject for item in found)
    # A session is a folder of ours, or a folder of other files, which are its runs.
    runs: dict[str, dict[Path, int]] = defaultdict(dict)
    for number, item in enumerate(found, 1):
        tell(f"{number} of {len(found)}: {item.path}")
        subject = labels[item.subject]
        folder = item.path if item.is_session else item.path.parent
        after = runs[subject] | {folder: runs[subject].get(folder, 0) + 1}
        session = f"{list(after).index(folder) + 1:02d}"
        at = BIDSPath(subject, session, run=after[folder], datatype="eeg", root=root)
        try:
            _check_side(item, subject, entries)
            recording = load(item.path)
            censor = Censor(item.subject)
            file, withheld = write_recording(recording, _details(item), at, censor, keep_notes)
        except UserError as error:
            named = str(item.path) in str(error)
            export.left_out.append(str(error) if named else f"{item.path}: {error}")
            continue
        runs[subject] = after
        export.key[item.path] = file.name.removesuffix("_eeg.vhdr")
        export.withheld += [text for text in withheld if text not in export.withheld]
        entries.append(Entry(subject, item.affected, recording.origin, file))
    return entries


def _check_side(item: Found, subject: str, entries: list[Entry]) -> None:
    sides = {entry.affected for entry in entries if entry.subject == subject} - {None}
    if item.affected and sides - {item.affected}:
        raise UserError(
            f"Another recording of {item.subject} has the other side affected. If two patients "
            "share this ID, export them into separate folders."
        )


def _details(item: Found) -> dict[str, Any]:
    if item.is_session:
        details = open_session(item.path).details
        return details | {"recipe": details.get("protocol", {}).get("recipe")}
    return stored_details(item.path) if layout.dataset_root(item.path) else {}


def _write_overview(root: Path, entries: Sequence[Entry]) -> None:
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
