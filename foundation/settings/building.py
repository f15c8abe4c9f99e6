"""From YAML's nodes to plain values, noting whatever YAML would misread in silence."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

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


class Builder:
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
