"""Session folders: making one, closing it, and finding it again."""

import itertools
import platform
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from foundation.catalogue import adding_packages
from foundation.errors import UserError, explaining
from foundation.events import BadChannel, End, Event, Interruption, Pause
from foundation.signals import Stream
from foundation.text_files import read_versioned_json, rename_patiently, write_json
from records.patients import Patient
from records.recorder import LEAST_ROOM, RECORDING, create_files

FORMAT = 2
DETAILS = "session.json"
_PACKAGES = ("ideomotor", "numpy", "scipy", "panda3d", "pylsl", "mne")


def versions() -> dict[str, str]:
    found = {"python": platform.python_version(), "system": platform.platform()}
    return found | {name: metadata.version(name) for name in _PACKAGES} | adding_packages()


@dataclass(frozen=True)
class Session:
    folder: Path
    details: dict[str, Any]

    @property
    def recording(self) -> Path:
        return self.folder / RECORDING

    def update(self, **changes: Any) -> None:
        self.details.update(changes)
        write_json(self.folder / DETAILS, self.details)


def free_space(folder: Path) -> int:
    """Bytes, on the disk where the folder is or would be."""
    folder = folder.absolute()
    try:
        return shutil.disk_usage(next(f for f in (folder, *folder.parents) if f.exists())).free
    except (OSError, StopIteration):
        raise UserError(f"Cannot reach {folder}. Choose a folder with --data.") from None


def require_room(folder: Path) -> None:
    if (free := free_space(folder)) < LEAST_ROOM:
        raise UserError(
            f"Only {free / 1e6:.0f} MB are free for {folder}. Free some space, or choose another "
            "folder with --data."
        )


def ending_of(events: Sequence[Event]) -> End | None:
    """A session's `end`, unless it was resumed after it."""
    last = next((e.what for e in reversed(events) if isinstance(e.what, End | Interruption)), None)
    return last if isinstance(last, End) else None


def create_session(
    patient: Patient, label: str, details: dict[str, Any], streams: Sequence[Stream], setup: Event
) -> Session:
    """The folder appears whole or not at all, so a crash never leaves half a session."""
    started = datetime.now().astimezone()
    details = {
        "format": FORMAT,
        "status": "running",
        "started": started.isoformat(timespec="milliseconds"),
        "patient": patient.id,
        "affected": patient.affected,
        **details,
        "versions": versions(),
    }
    if not patient.is_stored:  # else this copy might undo what was edited while it waited
        patient.save()
    sessions = patient.folder / "sessions"
    label = re.sub(r"[^\w-]+", "-", label)[:40].strip("-")
    name = f"{started:%Y-%m-%d_%H%M%S}_{label}"
    with explaining(f"Cannot make a session in {sessions}"):
        sessions.mkdir(exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".starting-", dir=sessions))
        create_files(staging, streams, setup)
        write_json(staging / DETAILS, details)
        names = itertools.chain([name], (f"{name}-{n}" for n in itertools.count(2)))
        folder = next(sessions / name for name in names if not (sessions / name).exists())
        rename_patiently(staging, folder)
        return Session(folder, details)


def open_session(path: Path) -> Session:
    """From a session's folder, or from a file in it."""
    if not path.exists():
        raise UserError(f"There is no {path}. Give the folder that 'ideomotor run' printed.")
    folder = path if path.is_dir() else path.parent
    for name in (DETAILS, RECORDING):
        if not (folder / name).is_file():
            raise UserError(
                f"{path} is not a session: there is no {name} with it. Give the folder that "
                "'ideomotor run' printed."
            )
    return Session(folder.absolute(), read_versioned_json(folder / DETAILS, newest=FORMAT))


def sessions_of(patient: Patient, warn: Callable[[str], None]) -> Iterator[Session]:
    """Newest first. One whose recording was archived still counts; a damaged one does not."""
    found = []
    for path in patient.folder.glob(f"sessions/[!.]*/{DETAILS}"):
        try:
            found.append(Session(path.parent, read_versioned_json(path, newest=FORMAT)))
        except UserError as error:
            warn(f"An earlier session is left out. {error}")
    found.sort(key=lambda session: datetime.fromisoformat(session.details["started"]))
    return reversed(found)


def live_faults(events: Iterable[Event], channel: str) -> list[str]:
    """Each cause once, in a few words."""
    causes = []
    for event in events:
        match event.what:
            case BadChannel(name=name, cause=cause) if name == channel:
                causes.append(cause)
            case Pause(reason) if channel in re.findall(r"\w+", reason):
                causes.append("it caused a pause")
    return list(dict.fromkeys(causes))
