"""Finding the recordings under a path, and whose they are."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from foundation.channels import SIDES, Side
from foundation.errors import UserError
from foundation.folders import counting_order
from foundation.signals import Origin
from foundation.text_files import read_versioned_json
from records import sessions
from records.bids import layout
from records.bids.layout import stored_origin
from records.readers.csv_files import holds_samples
from records.readers.formats import FORMATS, TEXT, companions, ending, main_file
from records.recorder import RECORDING
from records.xdf.decoding import stored_setup

_OUR_RESULTS = "results.json"
_NOT_THE_USERS = (".", "~$", "$", "__MACOSX", "System Volume Information", "lost+found")
_SUBJECT = re.compile(
    r"(?!p300)(?:sub|subj|subject|participant|patient|pat|pt|s|p|被试|患者)[-_ ]?\d+|sub-[a-z0-9]+|"
    r"[ab]\d\d(?=\d{0,2}[te]\.gdf)",  # as the BCI Competitions name theirs
    re.IGNORECASE,
)
_NOT_RAW_FIF = re.compile(
    r"[-_](epo|ave|cov|ica|fwd|inv|eve|annot|trans|proj|src|bem)\.fif(\.gz)?$"
)


@dataclass(frozen=True)
class Found:
    path: Path  # a file to load, or a session's folder
    subject: str
    affected: Side | None
    origin: Origin
    is_session: bool
    files: tuple[Path, ...]  # all that make up the recording


def find_all(paths: Iterable[Path]) -> tuple[dict[Path, Found], list[tuple[Path, str]]]:
    """Each recording once, under its resolved path; and each path that gave none, with why."""
    found: dict[Path, Found] = {}
    failed = []
    for path in paths:
        try:
            found |= {item.path.resolve(): item for item in find_recordings(path)}
        except UserError as error:
            failed.append((path, str(error)))
    return found, failed


def find_recordings(path: Path) -> list[Found]:
    """In the order of their paths. A damaged recording is listed too, and fails when loaded."""
    path = path.absolute()
    try:
        if path.is_file():
            if path.name in (RECORDING, sessions.DETAILS) and _is_session(path.parent):
                return [_session(path.parent)]
            return [_file(main_file(path), path.parent)]
        if not path.is_dir():
            raise UserError(f"There is no {path}. Check the path.")
        found = list(_walk(path, path, set()))
    except OSError as error:
        raise UserError(f"Cannot read {error.filename or path}: {error.strerror}.") from None
    if not found:
        raise UserError(f"There is no recording in {path}. The formats are: {', '.join(FORMATS)}.")
    return found


def _walk(folder: Path, top: Path, seen: set[Path]) -> Iterator[Found]:
    if folder.resolve() in seen:  # links can go round in a circle
        return
    seen.add(folder.resolve())
    if _is_session(folder):
        yield _session(folder)
        return
    entries = sorted(
        (entry for entry in folder.iterdir() if not entry.name.startswith(_NOT_THE_USERS)),
        key=lambda entry: counting_order(entry.name),
    )
    if (folder / layout.DESCRIPTION).is_file():  # its other folders hold the same data again
        entries = [entry for entry in entries if entry.name.startswith("sub-")]
    files = [entry for entry in entries if entry.is_file() and _is_recording(entry)]
    parts = {part for file in files for part in companions(file)}
    yield from (_file(file, top) for file in files if file not in parts)
    for entry in entries:
        try:
            yield from _walk(entry, top, seen) if entry.is_dir() else ()
        except PermissionError:  # loading it will say so
            yield Found(entry, entry.name, None, "live", False, ())


def _is_session(folder: Path) -> bool:
    return (folder / RECORDING).is_file() and (folder / sessions.DETAILS).is_file()


def _is_recording(file: Path) -> bool:
    end = ending(file)
    if end in TEXT:
        ours = any((file.parent / name).is_file() for name in (_OUR_RESULTS, sessions.DETAILS))
        table = end == ".tsv" and (ours or file.name.startswith("sub-"))
        return not table and holds_samples(file)
    if end == ".dat":  # many programs use this ending; Curry's has a description beside it
        return bool(companions(file))
    return end is not None and not _NOT_RAW_FIF.search(file.name)


def _session(folder: Path) -> Found:
    recording, details = folder / RECORDING, folder / sessions.DETAILS
    stored = stored_setup(recording)
    with contextlib.suppress(UserError):
        stored |= read_versioned_json(details, newest=sessions.FORMAT)
    owner = folder.parent.parent if folder.parent.name == "sessions" else folder
    subject = str(stored.get("patient") or owner.name)
    return Found(folder, subject, *_side_and_origin(stored), True, (recording, details))


def _side_and_origin(stored: dict[str, Any]) -> tuple[Side | None, Origin]:
    side, origin = stored.get("affected"), stored.get("origin", "live")
    return side if side in SIDES else None, origin if origin in get_args(Origin) else "live"


def _file(path: Path, top: Path) -> Found:
    files = (path, *companions(path))
    root, subject = layout.dataset_root(path), layout.subject_of(path)
    if root and subject:
        origin: Origin = "live"
        with contextlib.suppress(UserError):
            origin = stored_origin(path)
        affected = layout.affected_sides(root).get(subject)
        return Found(path, subject, affected, origin, False, (*files, *layout.sidecars(path)))
    subject = subject or _subject(path, top)
    affected, origin = _side_and_origin(stored_setup(path) if ending(path) == ".xdf" else {})
    sides = layout.affected_sides(top)
    affected = affected or sides.get(subject.removeprefix("sub-"))
    return Found(path, subject, affected, origin, False, files)


def _subject(path: Path, top: Path) -> str:
    """A folder or a file that is named like a subject, or else the sub-folder that holds it."""
    folders = [top.name, *path.relative_to(top).parts[:-1]]
    for name in folders:
        if _SUBJECT.fullmatch(name):
            return name
    if match := _SUBJECT.match(path.name):
        return match[0]
    return folders[:2][-1] or path.stem
