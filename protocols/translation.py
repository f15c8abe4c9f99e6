"""Running a protocol in a patient's language, if it is complete in it."""

import re
from pathlib import Path

from foundation.errors import UserError
from protocols.loading import load_protocol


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
