"""From a file or an option to a document, with what YAML refuses or misreads in plain words."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from foundation.errors import UserError
from foundation.settings.document import (
    LIMITS,
    MAX_BYTES,
    MAX_DEPTH,
    MAX_VALUES,
    Document,
    KeyPath,
    Place,
    Problem,
    SettingsError,
    plain_key,
    plain_path,
)
from foundation.settings.spelling import plain_yaml
from foundation.text_files import read_text

_TAB_WIDTHS = (4, 8, 2)  # as editors show a tab
_BACKSLASH = "a backslash stands inside double quotes. Use single quotes or forward slashes."


def read_document(path: Path) -> Document:
    text = read_text(path, max_bytes=MAX_BYTES)
    spaced, tabbed = (re.search(rf"(?m)^(?=[ \t]*{s})[ \t]+[^\s#]", text) for s in (" ", "\t"))
    if not (spaced and tabbed):
        return _read(text, path, _TAB_WIDTHS[0])
    readings = []
    for width in _TAB_WIDTHS:
        with contextlib.suppress(SettingsError):
            readings.append(_read(text, path, width))
    if not readings or any(other.values != readings[0].values for other in readings):
        message = "this line is indented with a tab, and others with spaces. Use spaces in all."
        line = text.count("\n", 0, tabbed.start()) + 1
        raise SettingsError([Problem(Place(path, line), message)])
    return readings[0]


def _read(text: str, path: Path, tab_width: int) -> Document:
    document = Document(places={(): Place(path, 1)})
    values = _Builder(document, path).build(_compose(plain_yaml(text, tab_width), path), ())
    if not isinstance(values, dict):
        raise UserError(f"{path}, line 1: expected lines of the form 'setting: value'.")
    document.values = values
    return document


def read_option_value(text: str, option: str) -> Any:
    """A `--set` value: text as typed, unless brackets make it a list or a section."""
    if not text.lstrip().startswith(("[", "{")):
        return text.strip()
    document = Document()
    value = _Builder(document, option).build(_compose(plain_yaml(text, 1), option), ())
    if document.problems:
        raise SettingsError(document.problems)
    return value


class _Loader(yaml.BaseLoader):
    """Stops at the limits, where PyYAML would go on for a minute or run out of stack."""

    depth = 0
    count = 0

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        self.count += 1
        self.depth += 1
        if self.depth > MAX_DEPTH + 1 or self.count > 2 * MAX_VALUES:  # keys are nodes too
            raise yaml.MarkedYAMLError(problem=LIMITS, problem_mark=self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


def _compose(text: str, source: Path | str) -> yaml.Node | None:
    try:
        return yaml.compose(text, Loader=_Loader)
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
    except (ValueError, OverflowError):  # an escape such as "\UFFFFFFFF"
        raise UserError(f"{source}: {_BACKSLASH}") from None


def _explain(error: yaml.MarkedYAMLError) -> str:
    problem, context = error.problem or "", error.context or ""
    if problem == LIMITS:
        return problem
    if "another document" in problem:
        return "a second document starts here. Remove the line '---'."
    if "undefined alias" in problem:
        return "no line above has this name after '&'. Put quotes around text that starts with '*'."
    if re.search("anchor|alias|tag|block scalar|next token", context) or "entries" in problem:
        return "a sign stands where YAML gives it a meaning. Put quotes around the text."
    if "mapping values are not allowed" in problem:
        return (
            "a colon stands where none was expected. Put quotes around text that holds ': ', and "
            "check that the line above has its colon and that both are indented alike."
        )
    if "quoted" in context and "escape" in problem:
        return _BACKSLASH
    if "quoted" in context or "flow" in context:
        return "a quote or bracket that opens here is not closed properly. Close it."
    if "simple key" in context:
        return "expected 'setting: value'. Put a colon and a space after the setting's name."
    return f"{problem}. Check that this line is indented like its neighbours."


class _Builder:
    """From YAML's nodes to plain values, noting whatever YAML would misread in silence."""

    def __init__(self, document: Document, source: Path | str) -> None:
        self._document = document
        self._source = source
        self._count = 0
        self._characters = 0

    def build(self, node: yaml.Node | None, path: KeyPath) -> Any:
        if node is None:
            return None
        self._weigh(node, len(path))
        if node.tag.startswith("!"):
            self._doubt(node, "text that starts with '!' needs quotes around it.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path, len(path))
        if isinstance(node, yaml.SequenceNode):
            self._check_commas(node)
            return [self._child(item, item, (*path, i)) for i, item in enumerate(node.value)]
        is_words = not getattr(node, "style", None) and re.search(r"^[^\W\d].*\D$", node.value)
        if is_words and re.match(r" #\d", _after(node, 3)):
            message = "'#' starts a comment. Put quotes around the text, or a space after the '#'."
            self._doubt(node, message)
        return self._text(node)

    def _weigh(self, node: yaml.Node, depth: int) -> None:
        self._count += 1
        if depth > MAX_DEPTH or self._count > MAX_VALUES or self._characters > MAX_BYTES:
            raise SettingsError([Problem(self._place(node), LIMITS)])

    def _text(self, node: yaml.Node) -> str:
        self._characters += len(node.value)
        # JSON escapes a rare Chinese character in two halves.
        return str(node.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace").strip())

    def _mapping(self, node: yaml.MappingNode, path: KeyPath, depth: int) -> dict[str, Any]:
        values: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        for key_node, value_node, inherited in self._entries(node, depth):
            if not isinstance(key_node, yaml.ScalarNode):
                self._doubt(key_node, "expected a name before the colon.")
                continue
            key = self._text(key_node)
            if plain_key(key) in first_lines:
                line = first_lines[plain_key(key)]
                where = f"on line {line}" if line else "here"
                if not inherited:
                    self._doubt(key_node, f"'{key}' already stands {where}. Remove or rename one.")
            elif node.flow_style and not value_node.value and _after(key_node, 1) in (",", "}"):
                self._doubt(key_node, f"'{key}' has no value. Put quotes around text with a comma.")
            else:
                first_lines[plain_key(key)] = self._place(key_node).line
                values[key] = self._child(key_node, value_node, (*path, key))
        return values

    def _entries(
        self, node: yaml.MappingNode, depth: int
    ) -> Iterator[tuple[yaml.Node, yaml.Node, bool]]:
        """Its own, and then those that `<<: *name` brings in."""
        yield from ((key, value, False) for key, value in node.value if key.value != "<<")
        for merged in (value for key, value in node.value if key.value == "<<"):
            for other in merged.value if isinstance(merged, yaml.SequenceNode) else [merged]:
                if not isinstance(other, yaml.MappingNode):
                    self._doubt(other, "'<<' takes the alias of a section, as in '<<: *shot'.")
                    continue
                self._weigh(other, depth)
                for key, value, _ in self._entries(other, depth + 1):
                    self._weigh(key, depth)
                    yield key, value, True

    def _check_commas(self, node: yaml.SequenceNode) -> None:
        """In `[0, 0,5, 1]`, one comma is not like the others."""
        gaps = [(item, _after(item, 2)) for item in node.value[:-1]] if node.flow_style else []
        tight = [i for i, gap in gaps if re.fullmatch(r",\d", gap) and str(i.value)[-1:].isdigit()]
        if tight and any(gap == ", " for _, gap in gaps):
            message = "a comma between digits can be read in two ways. Write 0.5, or '0, 5'."
            self._doubt(tight[0], message)

    def _doubt(self, node: yaml.Node, message: str) -> None:
        self._document.problems.append(Problem(self._place(node), message))

    def _child(self, marker: yaml.Node, node: yaml.Node, path: KeyPath) -> Any:
        self._document.places[plain_path(path)] = self._place(marker)
        return self.build(node, path)

    def _place(self, node: yaml.Node) -> Place:
        return Place(
            self._source, node.start_mark.line + 1 if isinstance(self._source, Path) else 0
        )


def _after(node: yaml.Node, count: int) -> str:
    mark = node.end_mark
    return (mark.buffer or "")[mark.pointer : mark.pointer + count]
