"""Sending the director's events to every marker output that the rig asks for."""

from collections.abc import Sequence
from typing import Protocol

from devices.actuators import Actuator
from devices.markers.lsl_outlet import LslMarkers
from devices.markers.spec import MarkersSpec
from devices.markers.trigger_box import Phase, TriggerBox, assign_codes
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.events import Event


class Output(Protocol):
    fault: str

    def send(self, event: Event) -> None: ...

    def close(self) -> None: ...


class Markers(Actuator):
    """There is nothing to stop: a pulse ends by itself, and a pause is marked too."""

    touches_patient = False

    def __init__(self, outputs: Sequence[Output], codes: dict[str, int]) -> None:
        self.codes = codes  # the trigger box's; empty without one
        self._outputs = outputs

    @property
    def fault(self) -> str:  # type: ignore[override]
        return next((output.fault for output in self._outputs if output.fault), "")

    def send(self, event: Event) -> None:
        for output in self._outputs:
            output.send(event)

    def close(self) -> None:
        outputs, self._outputs = self._outputs, ()
        for output in outputs:
            output.close()


def open_markers(spec: MarkersSpec, clock: Clock, phases: Sequence[Phase]) -> Markers:
    if clock.virtual and (spec.lsl or spec.trigger_box):
        raise UserError(
            "Markers cannot follow a fast run. Leave out --fast, or take 'markers' out of the rig."
        )
    codes = assign_codes(phases, spec.trigger_box.codes) if spec.trigger_box else {}
    outputs: list[Output] = []
    if spec.lsl:
        outputs.append(LslMarkers(spec.lsl_name, clock))
    try:
        if spec.trigger_box:
            outputs.append(TriggerBox(spec.trigger_box, clock, codes))
    except UserError:
        Markers(outputs, codes).close()
        raise
    return Markers(outputs, codes)
