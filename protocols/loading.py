"""From a built-in name or a path to a checked protocol."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from foundation.settings.document import Document, KeyPath, plain_key
from foundation.settings.library import Library, typed_path
from foundation.settings.schema import UNSET, validate
from protocols.checks import whole_protocol_mistakes
from protocols.partial import mistakes_despite
from protocols.schema import Protocol

PROTOCOLS = Library("protocol", Path(__file__).parent / "builtin")


def load_protocol(name: str | Path, overrides: Iterable[str] = ()) -> Protocol:
    document = PROTOCOLS.load(name, overrides)
    _anchor_paths(document)
    context = {"conditions": list(_section(document, "conditions"))}
    despite = partial(mistakes_despite, document, context)
    return validate(
        Protocol, document, context=context, whole=whole_protocol_mistakes, despite=despite
    )


def _section(document: Document, name: str) -> dict[str, Any]:
    found = next((value for key, value in document.values.items() if plain_key(key) == name), None)
    return found if isinstance(found, dict) else {}


def _anchor_paths(document: Document) -> None:
    """A path counts from the file that names it."""
    for name in ("voice", "scoring"):
        section = _section(document, name)
        for key, value in section.items():
            is_path = name == "voice" or plain_key(key) == plain_key("starting_model")
            if is_path and isinstance(value, str) and value and value.casefold() not in UNSET:
                section[key] = _anchored(document, (name, key), value)
    for key, value in document.values.items():
        # Without a file's ending, it is a built-in's name.
        if plain_key(key) == "recipe" and isinstance(value, str) and Path(value).suffix:
            document.values[key] = _anchored(document, (key,), value)


def _anchored(document: Document, keys: KeyPath, path: str) -> str:
    source = document.place(keys).source
    folder = source.parent if isinstance(source, Path) else Path()
    return str(typed_path(path, folder).absolute())
