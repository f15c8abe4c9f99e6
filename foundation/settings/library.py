"""Finding a file by built-in name or path, and laying `extends` and `--set` over it."""

import contextlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from foundation.errors import UserError, suggest
from foundation.settings.document import (
    MAX_DEPTH,
    MAX_VALUES,
    Document,
    KeyPath,
    Place,
    Problem,
    SettingsError,
    key_in,
    plain_key,
    plain_path,
)
from foundation.settings.parsing import read_document, read_option_value

MAX_EXTENDS = 20
REMOVE = "none"


@dataclass(frozen=True)
class Library:
    """The built-in files of one kind."""

    kind: str
    folder: Path

    def names(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("*.yaml"))

    def find(self, name: str | Path, *, beside: Path = Path()) -> Path:
        built_in = {plain_key(stem): stem for stem in self.names()}
        if isinstance(name, str) and plain_key(name) in built_in:
            return self.folder / f"{built_in[plain_key(name)]}.yaml"
        path = typed_path(name, beside)
        if _is_file(path):
            return path
        # Explorer hides endings, and Notepad adds one of its own.
        longer = (Path(f"{path}{end}") for end in (".yaml", ".yml", ".txt", ".yaml.txt"))
        similar = next(filter(_is_file, longer), None)
        advice = f"Did you mean '{similar.name}'?" if similar else suggest(str(name), self.names())
        raise UserError(f"There is no built-in {self.kind} or file called '{name}'. {advice}")

    def load(self, name: str | Path, overrides: Iterable[str] = ()) -> Document:
        return with_overrides(self._load(self.find(name), ()), overrides)

    def _load(self, path: Path, children: tuple[Path, ...]) -> Document:
        document = read_document(path)
        key = key_in(document.values, "extends")
        if key not in document.values:
            return document
        place = document.place((key,))
        chain = (*children, path.resolve())
        try:
            parent = self.find(str(document.values.pop(key)), beside=path.parent)
        except UserError as error:
            raise SettingsError([*document.problems, Problem(place, str(error))]) from None
        if parent.resolve() in chain or len(chain) > MAX_EXTENDS:
            message = (
                f"'extends' goes round in a circle, or through more than {MAX_EXTENDS} files. "
                f"Extend a built-in {self.kind} instead."
            )
            raise SettingsError([Problem(place, message)])
        base = self._load(parent, chain)
        _overlay(base, document)
        if len(base.places) > MAX_VALUES:
            message = f"with the files that it extends, this has over {MAX_VALUES:,} values."
            raise SettingsError([Problem(place, message)])
        return base


def typed_path(text: str | Path, beside: Path) -> Path:
    """A path as a file on either system spells it, counted from the folder `beside`."""
    path = Path(text.replace("\\", "/") if isinstance(text, str) else text)
    with contextlib.suppress(RuntimeError, ValueError):  # `~draft.yaml` is in no one's home
        path = path.expanduser()
    return beside / path


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name that no file can have
        return False


def with_overrides(document: Document, overrides: Iterable[str]) -> Document:
    for override in overrides:
        _overlay(document, _read_override(override))
    return document


def _read_override(override: str) -> Document:
    option = f"--set {override}"
    dotted, equals, text = re.sub("[=＝]", "=", override, count=1).partition("=")
    keys = [key.strip() for key in dotted.split(".")]
    if not equals or not all(keys):
        raise UserError(f"{option}: write KEY=VALUE, such as --set scoring.rule=published.")
    if len(keys) > MAX_DEPTH:
        raise UserError(f"{option}: the limit is {MAX_DEPTH} nested levels.")
    value = read_option_value(text, option)
    for key in reversed(keys):
        value = {key: value}
    paths = (plain_path(tuple(keys[: depth + 1])) for depth in range(len(keys)))
    return Document(value, dict.fromkeys(paths, Place(option)))


def _overlay(base: Document, top: Document) -> None:
    replaced: set[KeyPath] = set()

    def merge(under: dict[str, Any], over: dict[str, Any], path: tuple[str, ...]) -> None:
        spellings = {plain_key(key): key for key in under}
        for name, value in over.items():
            key = spellings.get(plain_key(name), name)
            here = plain_path((*path, key))
            if isinstance(under.get(key), dict) and (isinstance(value, dict) or value == ""):
                if isinstance(top.place(here).source, Path):
                    base.places[here] = top.place(here)
                merge(under[key], value or {}, (*path, key))  # a bare heading changes nothing
                continue
            if key in under and isinstance(value, str) and value.casefold() == REMOVE:
                del under[key]
            else:
                under[key] = value
            replaced.add(here)

    def is_replaced(path: KeyPath) -> bool:
        return any(path[: depth + 1] in replaced for depth in range(len(path)))

    merge(base.values, top.values, ())
    base.places = {path: at for path, at in base.places.items() if not is_replaced(path)}
    base.places |= {path: at for path, at in top.places.items() if not path or is_replaced(path)}
    base.places |= {path: top.place(path) for path in replaced}
    base.problems += top.problems


def split_overrides(overrides: list[str] | None) -> tuple[list[str], list[str]]:
    """Those for the protocol, and those for the rig, which start with `rig.`."""
    given = overrides or []
    for_rig = [item for item in given if item.casefold().startswith("rig.")]
    for_protocol = [item for item in given if item not in for_rig]
    return for_protocol, [item.partition(".")[2] for item in for_rig]
