"""The rig's `markers` section. docs/setup/markers.md explains each setting."""

from typing import Annotated

from pydantic import AfterValidator, Field

from foundation.settings.schema import Section
from foundation.settings.units import Duration

HIGHEST_CODE = 250  # those above it mark the session's own events


def _pulse(seconds: float) -> float:
    if not 0.001 <= seconds <= 0.1:
        raise ValueError("use a pulse from 1 ms to 100 ms.")
    return seconds


class TriggerBoxSpec(Section):
    port: Annotated[str, Field(min_length=1)]
    baud: Annotated[int, Field(ge=1200, le=4_000_000)] = 115_200
    pulse: Annotated[Duration, AfterValidator(_pulse)] = 0.01
    codes: dict[str, Annotated[int, Field(ge=1, le=HIGHEST_CODE)]] = {}


class MarkersSpec(Section):
    lsl: bool = False
    lsl_name: Annotated[str, Field(min_length=1)] = "Ideomotor-Markers"
    trigger_box: TriggerBoxSpec | None = None
