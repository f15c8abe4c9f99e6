"""A sitting is one session, or all the files that one person's folder holds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from analysis.recipes.loading import FOR_SESSIONS, RECIPES
from foundation.channels import Side
from foundation.errors import UserError
from foundation.signals import Origin
from records.bids.layout import dataset_root, stored_details
from records.readers.discovery import Found, find_all
from records.sessions import Session, open_session

ORIGIN_CAUTIONS = {
    "simulated": "Simulated data: no person was recorded.",
    "replayed": "Replayed data: it was recorded earlier, and did not answer these cues.",
}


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
    recipe: str | None = None  # only a session of our own has one, also after its export

    def details(self) -> dict[str, Any]:
        """session.json, or what an export kept of it."""
        if self.is_session:
            return open_session(self.paths[0]).details
        return stored_details(self.paths[0]) if self.recipe else {}

    @property
    def label(self) -> str:
        return self.paths[0].name if len(self.paths) == 1 else self.paths[0].parent.name


@dataclass(frozen=True)
class LeftOut:
    path: str
    reason: str


def find_sittings(paths: Sequence[Path], hints: Hints) -> tuple[list[Sitting], list[LeftOut]]:
    found, failed = find_all(paths)
    left_out = [LeftOut(str(path), reason) for path, reason in failed]
    sittings, folders = [], defaultdict(list)
    for path, item in found.items():
        try:
            if item.is_session:
                sittings.append(session_sitting(open_session(item.path), item.files))
            elif not hints.events and (exported := _exported(item)):
                sittings.append(exported)
            else:
                folders[item.subject, item.origin, path.parent].append(item)
        except UserError as error:
            left_out.append(LeftOut(str(path), str(error)))
    for (patient, origin, _), items in folders.items():
        own = tuple(item.path.absolute() for item in items)
        files = tuple(file.absolute() for item in items for file in item.files)
        sittings.append(Sitting(patient, items[0].affected or hints.affected, origin, own, files))
    return sittings, left_out


def _exported(item: Found) -> Sitting | None:
    details = stored_details(item.path) if dataset_root(item.path) else {}
    if not details.get("events"):
        return None
    recipe = details.get("recipe") if details.get("recipe") in RECIPES.names() else FOR_SESSIONS
    return Sitting(
        item.subject, item.affected, item.origin, (item.path,), item.files, recipe=recipe
    )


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
            recipe=details["protocol"].get("recipe") or FOR_SESSIONS,
        )
    except (KeyError, AttributeError) as error:
        raise UserError(f"Its session.json is damaged near {error}. Restore it.") from None
