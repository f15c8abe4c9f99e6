"""Finding a file by built-in name or path, and laying `extends` and `--set` over it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from foundation.errors import UserError, suggest
from foundation.settings.document import (
    Document,
    Place,
    Problem,
    SettingsError,
    plain_key,
    plain_path,
    read_document,
    read_option_value,
)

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
        if isinstance(name, str) and name.casefold() in self.names():
            return self.folder / f"{name.casefold()}.yaml"
        path = beside / Path(name).expanduser()
        try:
            if path.is_file():
                return path
        except OSError:
            pass  # a name that no file can have
        raise UserError(
            f"There is no built-in {self.kind} or file called '{name}'. "
            + suggest(str(name), self.names())
        )

    def load(self, name: str | Path, overrides: Iterable[str] = ()) -> Document:
        return with_overrides(self._load(self.find(name), ()), overrides)

    def _load(self, path: Path, children: tuple[Path, ...]) -> Document:
        document = read_document(path)
        key = _key_in(document.values, "extends")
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
        return base


def with_overrides(document: Document, overrides: Iterable[str]) -> Document:
    for override in overrides:
        _overlay(document, _read_override(override))
    return document


def _read_override(override: str) -> Document:
    option = f"--set {override}"
    dotted, equals, text = override.partition("=")
    keys = [key.strip() for key in dotted.split(".")]
    if not equals or not all(keys):
        raise UserError(f"{option}: write KEY=VALUE, such as --set scoring.rule=published.")
    value = read_option_value(text, option)
    for key in reversed(keys):
        value = {key: value}
    paths = (plain_path(tuple(keys[: depth + 1])) for depth in range(len(keys)))
    return Document(value, dict.fromkeys(paths, Place(option)))


def _overlay(base: Document, top: Document) -> None:
    def merge(under: dict[str, Any], over: dict[str, Any], path: tuple[str, ...]) -> None:
        for name, value in over.items():
            key = _key_in(under, name)
            here = plain_path((*path, key))
            if isinstance(value, dict) and isinstance(under.get(key), dict):
                if isinstance(top.place(here).source, Path):
                    base.places[here] = top.place(here)
                merge(under[key], value, (*path, key))
                continue
            if key in under and isinstance(value, str) and value.casefold() == REMOVE:
                del under[key]
            else:
                under[key] = value
            base.places = {p: at for p, at in base.places.items() if p[: len(here)] != here}
            base.places |= {p: at for p, at in top.places.items() if p[: len(here)] == here}
            base.places[here] = top.place(here)

    merge(base.values, top.values, ())
    base.places[()] = top.places.get((), base.places[()])
    base.problems += top.problems


def _key_in(values: dict[str, Any], name: str) -> str:
    return next((key for key in values if plain_key(key) == plain_key(name)), name)
