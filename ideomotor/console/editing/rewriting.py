"""Changing one setting in a protocol's text, with its comments and layout kept."""

import io
from collections.abc import Sequence
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError

from foundation.errors import UserError
from foundation.settings.document import plain_key


def with_setting(text: str, path: Sequence[str], value: str | int) -> str:
    """A setting that is absent, or only inherited, is added."""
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
        key = _spelling(section, name)
        if not isinstance(section.get(key), dict):
            section[key] = CommentedMap()
        elif _is_shared(section[key]):
            raise UserError(f"'{name}' is shared through an alias. Change its line in the text.")
        section = section[key]
    section[_spelling(section, path[-1])] = value
    yaml.dump(document, written := io.StringIO())
    return written.getvalue()


def _spelling(section: CommentedMap, name: str) -> Any:
    return next((key for key in section if plain_key(str(key)) == plain_key(name)), name)


def _is_shared(section: CommentedMap) -> bool:
    return bool(section.anchor.value)
