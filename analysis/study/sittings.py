"""A sitting is one session, or all the files that one person's folder holds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from foundation.channels import Side
from foundation.errors import UserError
from foundation.signals import Origin
from records.readers.discovery import Found, find_recordings
from records.sessions import Session, open_session


@dataclass(frozen=True)
class Hints:
    """What recordings made elsewhere do not say."""

    events: dict[str, str] = field(default_factory=dict)
    unit: str | None = None
    sfreq: float | None = None
    channels: tuple[str, ...] | None = None
    affected: Side | None = None


@dataclass(frozen=True)
class Sitting:
    patient: str
    affected: Side | None
    origin: Origin
    paths: tuple[Path, ...]
    files: tuple[Path, ...]  # all that is read
    is_session: bool = False
    recipe: str | None = None  # as its protocol says

    @property
    def label(self) -> str:
        return self.paths[0].name if len(self.paths) == 1 else self.paths[0].parent.name


@dataclass(frozen=True)
class LeftOut:
    path: str
    reason: str


def find_sittings(paths: Sequence[Path], hints: Hints) -> tuple[list[Sitting], list[LeftOut]]:
    found: dict[Path, Found] = {}
    left_out = []
    for path in paths:
        try:
            found |= {item.path.resolve(): item for item in find_recordings(path)}
        except UserError as error:
            left_out.append(LeftOut(str(path), str(error)))
    sittings, folders = [], defaultdict(list)
    for path, item in found.items():
        if not item.is_session:
            folders[item.subject, item.origin, path.parent].append(item)
            continue
        try:
            sittings.append(session_sitting(open_session(item.path), item.files))
        except UserError as error:
            left_out.append(LeftOut(str(path), str(error)))
    for (patient, origin, _), items in folders.items():
        own = tuple(item.path.absolute() for item in items)
        files = tuple(file.absolute() for item in items for file in item.files)
        sittings.append(Sitting(patient, items[0].affected or hints.affected, origin, own, files))
    return sittings, left_out


def session_sitting(session: Session, files: Sequence[Path] = ()) -> Sitting:
    details = session.details
    try:
        return Sitting(
            details["patient"],
            details["affected"],
            details["origin"],
            (session.folder,),
            tuple(file.absolute() for file in files),
            is_session=True,
            recipe=details["protocol"].get("recipe"),
        )
    except (KeyError, AttributeError) as error:
        raise UserError(f"Its session.json is damaged near {error}. Restore it.") from None
