"""A protocol while it is edited. Its text lies in a hidden file, so that a reload loses nothing."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError

from foundation.errors import UserError
from foundation.settings.document import MAX_BYTES, Problem, SettingsError, key_in
from foundation.text_files import read_text
from ideomotor.console.shelves import Shelf
from protocols.loading import load_protocol
from protocols.schema import Protocol
from protocols.timeline import Timeline, compile_timeline


@dataclass(frozen=True)
class Checked:
    """Either problems, or a protocol and its timeline."""

    problems: list[tuple[int, str]]  # line and message; line 0 is the whole text
    protocol: Protocol | None = None
    timeline: Timeline | None = None


class Draft:
    def __init__(self, shelf: Shelf[Protocol], key: str) -> None:
        self.shelf = shelf
        self.key = key
        self.saved_text = read_text(shelf.path(key), max_bytes=MAX_BYTES)
        # Beside the clinic's protocols, where `extends` and `voice` will count their paths from.
        self._path = shelf.folder / f".{key}.draft"

    def text(self) -> str:
        if self._path.is_file():
            return read_text(self._path, max_bytes=10 * MAX_BYTES)
        return self.saved_text

    def check(self, text: str) -> Checked:
        try:
            protocol = load_protocol(self.shelf.write(self._path.name, text))
            return Checked([], protocol, compile_timeline(protocol, 0))
        except SettingsError as error:
            return Checked(list(dict.fromkeys(map(self._placed, error.problems))))
        except UserError as error:
            return Checked([(0, str(error).replace(str(self._path), "This protocol"))])
        finally:
            if text == self.saved_text:
                self._path.unlink(missing_ok=True)

    def save(self, text: str, new_name: str | None = None) -> str:
        """Returns the key. What is saved is the text as typed, comments and all."""
        if new_name is None and self.shelf.is_built_in(self.key):
            raise UserError("A built-in protocol stays as it is. Save a copy under a new name.")
        key = self.key if new_name is None else self.shelf.new_key(new_name)
        if self.check(text).problems:
            raise UserError("Mend the problems first. Until then, your changes are kept here.")
        if key == self.key:
            self._refuse_to_lose_anything(text)
        self.shelf.write(key, text)
        self._path.unlink(missing_ok=True)
        if key == self.key:
            self.saved_text = text
        return key

    def _refuse_to_lose_anything(self, text: str) -> None:
        path = self.shelf.path(self.key)
        if read_text(path, max_bytes=MAX_BYTES) not in (self.saved_text, text):
            raise UserError("Someone has changed this file meanwhile. Save yours as a copy.")
        places = self.shelf.library.load(self._path).places.values() if self._path.exists() else ()
        if any(place.source == path for place in places):
            raise UserError("A protocol cannot extend itself. Save this as a copy.")

    def _placed(self, problem: Problem) -> tuple[int, str]:
        source, line = Path(problem.place.source), problem.place.line
        if source == self._path:
            return line, problem.message
        if source.resolve().parent in (
            self.shelf.folder.resolve(),
            self.shelf.library.folder.resolve(),
        ):
            return 0, f"In {source.name}, which this extends, line {line}: {problem.message}"
        # A message may quote its file, and nothing outside the data folder is shown.
        return 0, "This extends a file elsewhere that has problems. See 'ideomotor check'."


def with_setting(text: str, path: Sequence[str], value: str | int) -> str:
    """Comments and layout are kept. A setting that is absent, or only inherited, is added."""
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 100_000
    yaml.indent(mapping=2, sequence=4, offset=2)
    try:
        document = yaml.load(text)
    except (YAMLError, ValueError):
        document = None
    if not isinstance(document, CommentedMap):
        raise UserError("The form cannot rewrite this text. Change the line itself.")
    section = document
    for name in path[:-1]:
        key = key_in(section, name)
        if not isinstance(section.get(key), dict):
            section[key] = CommentedMap()
        elif section[key].anchor.value:
            raise UserError(f"'{name}' is shared through an alias. Change its line in the text.")
        section = section[key]
    section[key_in(section, path[-1])] = value
    yaml.dump(document, written := io.StringIO())
    return written.getvalue()
