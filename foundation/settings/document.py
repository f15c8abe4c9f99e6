"""YAML as plain text values that remember their lines.

Every scalar stays text until a setting's own type reads it, so that `1:30`, `010` and `off`
never turn into something else on the way.
"""

import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from foundation.errors import UserError
from foundation.text_files import read_text

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 100_000  # counted after aliases are expanded

KeyPath = tuple[str | int, ...]


def plain_key(key: str) -> str:
    """`Break after`, `break-after` and `break_after` are one key."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", key).strip().casefold())


def plain_path(path: KeyPath) -> KeyPath:
    return tuple(plain_key(part) if isinstance(part, str) else part for part in path)


@dataclass(frozen=True)
class Place:
    source: Path | str  # a file, or the command-line option that gave the value
    line: int = 0

    def __str__(self) -> str:
        return f"{self.source}, line {self.line}" if self.line else str(self.source)


@dataclass(frozen=True)
class Problem:
    place: Place
    message: str


class SettingsError(UserError):
    """Every problem found in a file."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = sorted(
            dict.fromkeys(problems), key=lambda p: (str(p.place.source), p.place.line)
        )
        lines = [f"{problem.place}: {problem.message}" for problem in self.problems]
        if len(lines) > 1:
            lines.insert(0, f"{len(lines)} problems:")
        super().__init__("\n".join(lines))


@dataclass
class Document:
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[KeyPath, Place] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def place(self, path: KeyPath) -> Place:
        """Where a value was written or, if it is absent, the section that should hold it."""
        path = plain_path(path)
        while path not in self.places:
            path = path[:-1]
        return self.places[path]


def read_document(path: Path) -> Document:
    # Text pasted from a web page or from Word has no-break spaces, which YAML takes for letters.
    text = read_text(path, max_bytes=MAX_BYTES).replace("\u00a0", " ")
    document = Document(places={(): Place(path, 1)})
    values = _Builder(document, path).build(_compose(text, path), ())
    if not isinstance(values, dict):
        raise UserError(f"{path}, line 1: expected lines of the form 'setting: value'.")
    document.values = values
    return document


def read_option_value(text: str, option: str) -> Any:
    """A `--set` value: text as typed, unless brackets make it a list or a section."""
    if not text.lstrip().startswith(("[", "{")):
        return text.strip()
    document = Document()
    value = _Builder(document, option).build(_compose(text, option), ())
    if document.problems:
        raise SettingsError(document.problems)
    return value


def _compose(text: str, source: Path | str) -> yaml.Node | None:
    try:
        return yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        # An unclosed quote or bracket is noticed far below the line that opened it.
        opened = error.context and any(w in error.context for w in ("quoted", "flow", "simple key"))
        mark = (error.context_mark if opened else None) or error.problem_mark
        place = Place(source, mark.line + 1 if mark else 1)
        raise SettingsError([Problem(place, _explain(error))]) from None
    except yaml.reader.ReaderError as error:
        place = Place(source, text.count("\n", 0, error.position) + 1)
        message = "this line holds an invisible control character. Type it again."
        raise SettingsError([Problem(place, message)]) from None
    except RecursionError:
        raise UserError(f"{source} is nested more than {MAX_DEPTH} levels deep.") from None


def _explain(error: yaml.MarkedYAMLError) -> str:
    problem, context = error.problem or "", error.context or ""
    if "'\\t'" in problem:
        return "this line holds a tab. Use spaces."
    if "mapping values are not allowed" in problem:
        return (
            "a colon stands where none was expected. Put quotes around text that holds ': ', and "
            "check that the line above has its colon and that both are indented alike."
        )
    if "quoted" in context and "escape" in problem:
        return "a backslash stands inside double quotes. Use single quotes or forward slashes."
    if "quoted" in context or "flow" in context:
        return "a quote or bracket that opens here is not closed properly. Close it."
    if "simple key" in context:
        return "expected 'setting: value'. Put a colon and a space after the setting's name."
    return f"{problem}. Check that this line is indented like its neighbours."


class _Builder:
    def __init__(self, document: Document, source: Path | str) -> None:
        self._document = document
        self._source = source
        self._count = 0

    def build(self, node: yaml.Node | None, path: KeyPath) -> Any:
        if node is None:
            return None
        self._count += 1
        if len(path) > MAX_DEPTH or self._count > MAX_VALUES:
            message = f"the limit is {MAX_DEPTH} levels of nesting and {MAX_VALUES:,} values."
            raise SettingsError([Problem(self._place(node), message)])
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path)
        if isinstance(node, yaml.SequenceNode):
            return [self._child(item, item, (*path, i)) for i, item in enumerate(node.value)]
        return node.value.strip()

    def _mapping(self, node: yaml.MappingNode, path: KeyPath) -> dict[str, Any]:
        values: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        for key_node, value_node in node.value:
            place = self._place(key_node)
            if not isinstance(key_node, yaml.ScalarNode):
                self._document.problems.append(Problem(place, "expected a name before the colon."))
                continue
            key = key_node.value.strip()
            if first_line := first_lines.get(plain_key(key)):
                message = f"'{key}' already stands on line {first_line}. Remove or rename one."
                self._document.problems.append(Problem(place, message))
                continue
            first_lines[plain_key(key)] = place.line
            values[key] = self._child(key_node, value_node, (*path, key))
        return values

    def _child(self, marker: yaml.Node, node: yaml.Node, path: KeyPath) -> Any:
        self._document.places[plain_path(path)] = self._place(marker)
        return self.build(node, path)

    def _place(self, node: yaml.Node) -> Place:
        return Place(
            self._source, node.start_mark.line + 1 if isinstance(self._source, Path) else 0
        )
