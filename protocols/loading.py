"""From a built-in name or a path to a checked protocol, in the patient's language."""

import copy
import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from foundation.errors import UserError
from foundation.settings.document import Document, KeyPath, key_in, plain_key
from foundation.settings.library import Library, typed_path
from foundation.settings.schema import UNSET, Fault, Found, validate
from protocols.checks import whole_protocol_mistakes
from protocols.schema import Protocol

# For settings that cannot be left out.
_STAND_INS = {"lasts": "1 s", "ask": "?", "answers": ["?", "?"]}
PROTOCOLS = Library("protocol", Path(__file__).parent / "builtin")


def mistakes_despite(document: Document, context: Any, faults: list[Fault]) -> Found:
    """The wrong lines are set aside, and so is each check that would have read them."""
    values = copy.deepcopy(document.values)
    for fault in faults:
        _set_aside(values, fault)
    try:
        protocol = Protocol.model_validate(values, context=context)
    except ValidationError:
        return
    unknown = {name for fault in faults for name in fault.names}
    yield from whole_protocol_mistakes(protocol, unknown)


def _set_aside(values: Any, fault: Fault) -> None:
    for depth, part in enumerate(fault.setting, 1):
        if not isinstance(values, dict) or (key := key_in(values, str(part))) not in values:
            return
        if depth < len(fault.setting):
            values = values[key]
            continue
        del values[key]
        present = set(map(plain_key, values))
        values |= {name: _STAND_INS[name] for name in fault.names & _STAND_INS.keys() - present}


def load_protocol(name: str | Path, overrides: Iterable[str] = ()) -> Protocol:
    document = PROTOCOLS.load(name, overrides)
    _anchor_paths(document)
    context = {"conditions": list(_section(document, "conditions"))}
    despite = partial(mistakes_despite, document, context)
    return validate(
        Protocol, document, context=context, whole=whole_protocol_mistakes, despite=despite
    )


def _section(document: Document, name: str) -> dict[str, Any]:
    found = document.values.get(key_in(document.values, name))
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


def in_patients_language(name: str | Path, language: str | None) -> tuple[list[str], str]:
    """The overrides that do it, or else none and a sentence that says why not."""
    if language is None:
        return [], ""
    overrides = [f"language={language}"]
    if _is_complete(name, overrides):
        return overrides, ""
    if (own := load_protocol(name).language) == language:
        return [], ""
    return [], (
        f"This protocol is not complete in the patient's language ({language}), so it runs in its "
        f"own ({own})."
    )


def _is_complete(name: str | Path, overrides: list[str]) -> bool:
    try:
        protocol = load_protocol(name, overrides)
    except UserError:
        return False
    # A text that names no language would be taken for the new one, and lose its voice.
    texts = (text for _, phase in protocol.phases_in_use() for text in (phase.say, phase.text))
    return not any(isinstance(text, str) and re.search(r"[^\W\d]", text) for text in texts)
