"""From a file or an option to a document, with YAML's errors in plain words."""

import contextlib
import re
from pathlib import Path
from typing import Any

import yaml

from foundation.errors import UserError
from foundation.settings.building import Builder
from foundation.settings.document import (
    LIMITS,
    MAX_BYTES,
    MAX_DEPTH,
    MAX_VALUES,
    Document,
    Place,
    Problem,
    SettingsError,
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
    values = Builder(document, path).build(_compose(plain_yaml(text, tab_width), path), ())
    if not isinstance(values, dict):
        raise UserError(f"{path}, line 1: expected lines of the form 'setting: value'.")
    document.values = values
    return document


def read_option_value(text: str, option: str) -> Any:
    """A `--set` value: text as typed, unless brackets make it a list or a section."""
    if not text.lstrip().startswith(("[", "{")):
        return text.strip()
    document = Document()
    value = Builder(document, option).build(_compose(plain_yaml(text, 1), option), ())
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
