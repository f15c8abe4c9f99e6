"""What can be said about a whole protocol while some of its lines are still wrong."""

import copy
from typing import Any

from pydantic import ValidationError

from foundation.settings.document import Document, plain_key
from foundation.settings.schema import Fault
from protocols.checks import Found, whole_protocol_mistakes
from protocols.schema import Protocol

# For settings that cannot be left out.
_STAND_INS = {"lasts": "1 s", "ask": "?", "answers": ["?", "?"]}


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
        keys = values if isinstance(values, dict) else ()
        key = next((key for key in keys if plain_key(key) == plain_key(str(part))), None)
        if key is None:
            return
        if depth < len(fault.setting):
            values = values[key]
            continue
        del values[key]
        present = set(map(plain_key, values))
        values |= {name: _STAND_INS[name] for name in fault.names & _STAND_INS.keys() - present}
