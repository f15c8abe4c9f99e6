"""One session at a time for each patient, rig, amplifier and headset.

The locks are the operating system's, so they end with their process, however it ends.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from devices.rig import Rig
from foundation.errors import UserError, explaining
from foundation.folders import cache_folder, make_private
from foundation.lsl import this_machine
from records.patients import Patient
from records.sessions import Session

Claim = tuple[Path, str]  # a lock, and how the sentence starts if it is held
_PATIENCE = 0.3  # seconds; whoever only looks at a lock holds it for a moment


def refuse_if_busy(claims: Iterable[Claim]) -> None:
    """Looks without making a folder, so that a refused session leaves nothing behind."""
    for path, who in claims:
        if is_held(path):
            _take(path, who).release()


def reserve(claims: Iterable[Claim], amplifiers: Iterable[str], stack: ExitStack) -> None:
    """Held until the stack closes. Two rigs, even in two data folders, may name one amplifier."""
    shared = [
        (_lock(cache_folder(), this_machine() + identity), "The amplifier is in use by")
        for identity in dict.fromkeys(amplifiers)
    ]
    for path, who in (*claims, *shared):
        stack.callback(_take(path, who).release)


def claims_of(patient: Patient, rig: Rig | None, *, headset: bool) -> Iterator[Claim]:
    yield _patient_lock(patient.folder), f"Patient {patient.id} is in"
    if rig:
        source = rig.model_dump(mode="json", include={"streams", "replay", "source"})
        path = _lock(patient.folder.parents[1], json.dumps(source, sort_keys=True))
        yield path, f"The rig '{rig.title}' is in use by"
    if headset:
        yield _headset_lock(), "The headset is in use by"


def is_running(session: Session) -> bool:
    """False for one that was killed, whose stored status still says that it runs."""
    return session.details["status"] == "running" and is_held(
        _patient_lock(session.folder.parents[1])
    )


def headset_is_in_use() -> bool:
    return is_held(_headset_lock())


def is_held(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True


def _headset_lock() -> Path:
    return _lock(cache_folder(), "headset")


def _patient_lock(folder: Path) -> Path:
    return _lock(folder.parents[1], f"patient {folder.name.casefold()}")


def _lock(folder: Path, key: str) -> Path:
    return folder / ".locks" / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.lock"


def _take(path: Path, who: str) -> BaseFileLock:
    lock = FileLock(path, timeout=_PATIENCE)
    with explaining(f"Cannot write to {path.parents[1]}", "Choose a folder with --data."):
        make_private(path.parents[1], path.parent)
        try:
            lock.acquire()
        except Timeout:
            raise UserError(f"{who} another session. Stop that one first.") from None
    return lock
