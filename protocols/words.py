"""Text for the patient, in one language or several."""

import re
from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from foundation.settings.document import plain_key
from foundation.settings.schema import Section
from foundation.settings.units import ANY_TEXT

MAX_CHARACTERS = 1000


def language_code(value: Any) -> str:
    code = plain_key(str(value)).replace("_", "-")
    if not re.fullmatch(r"[a-z]{2,3}(-[a-z0-9]{2,8})?", code):
        raise ValueError(f"'{value}' is not a language code. Write one such as en or zh.")
    return code


def _words(value: Any) -> str | dict[str, str]:
    texts = list(value.values()) if isinstance(value, dict) else [value]
    if not all(isinstance(text, str) for text in texts):
        raise ValueError("expected text, or one line for each language, such as 'en: Relax'.")
    if any(len(text) > MAX_CHARACTERS for text in texts):
        raise ValueError(f"this is over {MAX_CHARACTERS} characters. Split it over two phases.")
    if not isinstance(value, dict):
        return value
    try:
        return {language_code(code): text for code, text in value.items()}
    except ValueError as error:
        raise ValueError(f"{error} Put quotes around text that holds a colon or a comma.") from None


_WORDS = {
    "type": ["string", "number", "object"],
    "additionalProperties": ANY_TEXT,
    "description": "One text, or a line for each language",
}
# Plain text is taken to be in the session's language.
Words = Annotated[str | dict[str, str], PlainValidator(_words), WithJsonSchema(_WORDS)]


def in_language(words: Words | None, language: str) -> str:
    return words[language] if isinstance(words, dict) else words or ""


class Phrases(Section):
    """What is said and shown outside the protocol's own phases."""

    one_point: Words = {"en": "Good try!", "zh": "不错，继续加油！"}
    two_points: Words = {"en": "Well done!", "zh": "做得好！"}
    three_points: Words = {"en": "Excellent!", "zh": "太棒了！"}
    paused: Words = {"en": "A short pause. Just relax.", "zh": "暂停一下，请放松。"}
    take_a_break: Words = {"en": "Take a break.", "zh": "请休息一下。"}


PRAISE = {1: "one_point", 2: "two_points", 3: "three_points"}  # each score's phrase
