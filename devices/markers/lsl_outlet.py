"""Events as short texts in an LSL marker stream."""

import time

from foundation.clock import Clock
from foundation.events import Event, Feedback, PhaseCue, Result, TrialCue, Vibration
from foundation.lsl import load_lsl

_LINGER = 0.5  # seconds; a closed outlet drops what its inlets have not yet pulled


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


class LslMarkers:
    fault = ""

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
