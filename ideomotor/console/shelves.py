"""The protocols and rigs on offer: the built-in ones, and the clinic's own in the data folder."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, TypeVar

from foundation.errors import UserError, explaining
from foundation.folders import is_plain_name, make_private, names_in
from foundation.settings.library import Library
from foundation.text_files import write_atomically

Loaded = TypeVar("Loaded")

_SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class Shelf(Generic[Loaded]):
    """A built-in's key is its name, and that of the clinic's own is its file's, with the suffix."""

    library: Library
    folder: Path
    read: Callable[[Path], Loaded]
    _built_ins: dict[str, Loaded] = field(default_factory=dict)

    def own(self) -> list[str]:
        names = (name for name in names_in(self.folder) if name.casefold().endswith(_SUFFIXES))
        inside = (name for name in names if not (self.folder / name).is_symlink())
        return sorted(inside, key=str.casefold)

    def all_keys(self) -> list[str]:
        return self.own() + self.library.names()

    def is_built_in(self, key: str) -> bool:
        return key in self.library.names()

    def path(self, key: str) -> Path:
        """Only for a key that is on the shelf, so that no key can lead anywhere else."""
        if self.is_built_in(key):
            return self.library.find(key)
        if key not in self.own():
            raise UserError(f"There is no {self.library.kind} '{key}'.")
        return self.folder / key

    def load(self, key: str) -> Loaded:
        """A built-in never changes, so it is read once."""
        if not self.is_built_in(key):
            return self.read(self.path(key))
        if key not in self._built_ins:
            self._built_ins[key] = self.read(self.path(key))
        return self._built_ins[key]

    def new_key(self, name: str) -> str:
        name = "-".join(name.strip().removesuffix(".yaml").split())
        if not is_plain_name(name):
            raise UserError(
                "Use a name of up to 40 letters and digits, with spaces or '-' between."
            )
        if name.casefold() in (Path(key).stem.casefold() for key in self.all_keys()):
            raise UserError(f"There is a {self.library.kind} '{name}' already. Use another name.")
        return f"{name}.yaml"

    def write(self, name: str, text: str) -> Path:
        """Always into the clinic's folder, so that no built-in can be overwritten."""
        with explaining(f"Cannot write to {self.folder}"):
            make_private(self.folder)
            write_atomically(self.folder / name, text.encode(errors="replace"))
        return self.folder / name
