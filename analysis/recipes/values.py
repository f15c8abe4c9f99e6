"""Kinds of value that only recipes have."""

import re
import unicodedata
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, PlainValidator

from foundation.settings.units import Band, seconds

Span = tuple[float, float]


def _window(value: Any) -> Span:
    text = unicodedata.normalize("NFKC", str(value)).strip().casefold().replace("−", "-")
    found = re.fullmatch(r"([-+–]?)\s*(\S.*?)\s+to\s+([-+–]?)\s*([\d.,]+)\s*(\D*)", text)
    if not found:
        raise ValueError(f"cannot read '{value}'. Write from when to when, as in -2 to 0.5 s.")
    first_sign, first, last_sign, last, unit = found.groups()
    end = seconds(f"{last} {unit}".strip())
    start = seconds(f"{first} {unit}" if first[-1].isdigit() else first)
    start, end = (
        t * (-1 if s in ("-", "–") else 1) for t, s in ((start, first_sign), (end, last_sign))
    )
    if end - start < 0.1:
        raise ValueError(f"'{value}' runs backwards or is under 0.1 s. Put the earlier time first.")
    return start + 0.0, end + 0.0


def _contrast(value: Any) -> tuple[str, ...]:
    names = tuple(re.split(r"\s+(?:vs\.?|versus|against)\s+", str(value).strip(), flags=re.I))
    if not isinstance(value, str) or len(set(names)) < max(2, len(names)):
        raise ValueError(f"cannot read '{value}'. Name different conditions, as in left vs right.")
    return names


def _wide(band: Span) -> Span:
    if band[1] - band[0] < 1:
        raise ValueError("a band is at least 1 Hz wide. Write one such as '8 to 13 Hz'.")
    return band


def _by_commas(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return [item.strip() for item in re.split("[,，、]", value) if item.strip()]


def describe_span(span: Span, unit: str) -> str:
    return f"{span[0]:g} to {span[1]:g} {unit}"


# Seconds from a trial's zero, which may lie before it.
Window = Annotated[Span, PlainValidator(_window), PlainSerializer(lambda s: describe_span(s, "s"))]
Contrast = Annotated[tuple[str, ...], PlainValidator(_contrast), PlainSerializer(" vs ".join)]
Contrasts = Annotated[tuple[Contrast, ...], BeforeValidator(_by_commas)]
WideBand = Annotated[Band, AfterValidator(_wide)]
# Names that may hold spaces, so only commas part them.
Labels = Annotated[tuple[str, ...], BeforeValidator(_by_commas)]
