"""Before the timeline starts: waiting until the patient can see."""

from collections.abc import Callable

from foundation.clock import Clock
from foundation.errors import UserError
from foundation.events import Note
from game.controls import Command, Controls
from game.displays.display import Display
from game.view import View

_SETTLE = 3.0  # seconds, for the headset to be fitted and the head to come to rest


def await_patient(
    display: Display, controls: Controls, clock: Clock, tell: Callable[[str], None]
) -> None:
    fault, ready_at = "", 0.0
    for_later: list[Command | Note] = []
    while display.fault or clock.now() < ready_at:
        if display.fault:
            ready_at = clock.now() + _SETTLE
            if display.fault != fault:
                tell(f"Waiting to start: {display.fault}.")
        fault = display.fault
        for_later += controls.take()
        if Command.STOP in for_later:
            raise UserError("Stopped before the start. Nothing was recorded.")
        display.recentre()  # so that the cross stays ahead
        display.draw(View("cross"))
    display.recentre()
    for command in for_later:
        controls.send(command)
