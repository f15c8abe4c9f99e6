"""Parts by name: the built-in ones, and those that installed packages add as entry points."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, TypeVar

from foundation.errors import UserError, suggest

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

Part = TypeVar("Part")
_GROUPS = "ideomotor."


class Catalogue(Mapping[str, Part]):
    """An addition is imported when it is first asked for, so a broken one stops only its users."""

    def __init__(
        self,
        noun: str,
        built_in: Mapping[str, Part],
        check: Callable[[Any], Part],
        *,
        names: str = "[a-z][a-z0-9]*(-[a-z0-9]+)*",
        example: str = "my-name",
    ) -> None:
        """The entry points are those of `ideomotor.NOUNs`. `check` raises if one is no part."""
        self.built_in = built_in
        self._noun, self._check = noun, check
        self._names, self._example = names, example
        self._loaded: dict[str, Part] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys([*self.built_in, *self._added]))

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __contains__(self, name: object) -> bool:
        return name in self.built_in or name in self._added

    def __getitem__(self, name: str) -> Part:
        if name not in self._loaded:
            self._loaded[name] = self._load(name) if name in self._added else self.built_in[name]
        return self._loaded[name]

    def named(self, name: str) -> Part:
        """For a name that a user gave."""
        if name not in self:
            raise UserError(f"There is no {self._noun} '{name}'. {suggest(name, self)}")
        return self[name]

    def usable(self) -> Iterator[tuple[str, Part]]:
        """The built-in ones first. One that is broken says so to whoever names it."""
        for name in self:
            with suppress(UserError):
                yield name, self[name]

    @contextmanager
    def blaming(self, name: str) -> Iterator[None]:
        """Around an addition's own code, whose bugs only its author can mend."""
        try:
            yield
        except Exception as error:
            if isinstance(error, UserError) or name not in self._added:
                raise
            raise UserError(
                f"The {self._noun} '{name}' from {_maker(self._added[name][0])} is broken. "
                f"{type(error).__name__}: {str(error).rstrip('.')}. Mend or uninstall that package."
            ) from error

    @cached_property
    def _added(self) -> dict[str, list["EntryPoint"]]:
        from importlib.metadata import entry_points  # slow, and `--help` does without

        found: dict[str, list[EntryPoint]] = {}
        for entry in sorted(entry_points(group=f"{_GROUPS}{self._noun}s"), key=_maker):
            found.setdefault(entry.name, []).append(entry)
        return dict(sorted(found.items()))

    def _load(self, name: str) -> Part:
        entries = self._added[name]
        makers = ["Ideomotor"] * (name in self.built_in) + [_maker(entry) for entry in entries]
        if len(makers) > 1:
            raise UserError(
                f"The {self._noun} '{name}' comes from {' and from '.join(makers)}. Rename the "
                "added one, or uninstall its package."
            )
        with self.blaming(name):
            if not re.fullmatch(self._names, name):
                raise ValueError(f"its name must be written like '{self._example}'")
            return self._check(entries[0].load())


def instance_of(kind: type[Part]) -> Callable[[Any], Part]:
    def check(found: Any) -> Part:
        if not isinstance(found, kind):
            raise TypeError(f"expected a {kind.__module__}.{kind.__name__}, and found {found!r}")
        return found

    return check


def resolved(thing: Any) -> Any:
    """What is slow to import may be given as 'module:name'. Only code does so, never a file."""
    return resolve_name(thing) if isinstance(thing, str) else thing


def adding_packages() -> dict[str, str]:
    """The version of each installed package that adds a part."""
    from importlib.metadata import entry_points

    everything = entry_points()
    groups = sorted(group for group in everything.groups if group.startswith(_GROUPS))
    packages = (entry.dist for group in groups for entry in everything.select(group=group))
    return {package.name: package.version for package in packages if package}


def _maker(entry: "EntryPoint") -> str:
    return f"the package {entry.dist.name if entry.dist else '?'} ({entry.value})"
