"""The outputs that mark a session's events: short texts over LSL, and a trigger box's pulses."""

import time
from collections.abc import Sequence

from devices.actuators import Actuator, Actuators
from devices.markers.spec import MarkersSpec
from devices.markers.trigger_box import Phase, TriggerBox, assign_codes
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.events import Event, Feedback, PhaseCue, Result, TrialCue, Vibration
from foundation.lsl import load_lsl

_LINGER = 0.5  # seconds; a closed outlet drops what its inlets have not yet pulled


def open_markers(
    spec: MarkersSpec, clock: Clock, phases: Sequence[Phase], actuators: Actuators
) -> dict[str, int]:
    """Add each output to the actuators. Returns the trigger box's codes, if there is one."""
    if clock.virtual and (spec.lsl or spec.trigger_box):
        raise UserError(
            "Markers cannot follow a fast run. Leave out --fast, or take 'markers' out of the rig."
        )
    codes = assign_codes(phases, spec.trigger_box.codes) if spec.trigger_box else {}
    if spec.lsl:
        actuators.add(LslMarkers(spec.lsl_name, clock))
    if spec.trigger_box:
        actuators.add(TriggerBox(spec.trigger_box, clock, codes))
    return codes


def marker_text(event: Event) -> str:
    """Anyone on the network can read an outlet, so nothing leaves but these fields."""
    values: tuple[object, ...] = ()
    match what := event.what:
        case Vibration():
            values = ("on" if what.on else "off",)
        case TrialCue():
            values = what.trial, what.condition
        case PhaseCue():
            values = what.condition, what.phase
        case Result() | Feedback():
            values = what.trial, what.score
    return "/".join([event.kind, *(str(value) for value in values if value is not None)])


class LslMarkers(Actuator):
    touches_patient = False

    def __init__(self, name: str, clock: Clock) -> None:
        self._clock = clock
        lsl = load_lsl()
        # A recorder finds the stream again by its source id, so that stays from run to run.
        source_id = f"ideomotor-markers-{name}"
        info = lsl.StreamInfo(name, "Markers", 1, lsl.IRREGULAR_RATE, "string", source_id)
        self._outlet = lsl.StreamOutlet(info)

    def send(self, event: Event) -> None:
        if (outlet := self._outlet) is not None:
            outlet.push_sample([marker_text(event)], event.time - self._clock.ahead_of_lsl)

    def close(self) -> None:
        outlet, self._outlet = self._outlet, None
        if outlet is not None and outlet.have_consumers():
            time.sleep(_LINGER)
