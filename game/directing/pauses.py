"""When the session stands still: for the therapist, for a fault, or until the patient can see."""

import math
from collections.abc import Callable

from foundation.clock import Clock
from foundation.errors import SessionEndedError, UserError
from foundation.events import Note
from game.controls import Command, Controls
from game.directing.states import Cause, Halted, Paused, Recovering
from game.displays.display import Display
from game.view import View

_SETTLE = 2.0  # seconds that a fault must stay away before the session goes on
_UNATTENDED = 60.0  # with no one to stop the session, it gives up after this long
_FITTING = 3.0  # seconds, for the headset to be fitted and the head to come to rest


class Pauses:
    def __init__(self) -> None:
        self._held = ""
        self._held_by = Cause.THERAPIST
        self._fault = ""
        self._fault_since = self._fault_seen = -math.inf

    @property
    def held(self) -> bool:
        return bool(self._held)

    def hold(self, reason: str = "paused by the therapist", by: Cause = Cause.THERAPIST) -> None:
        self._held, self._held_by = reason, by

    def obey(self, command: Command) -> None:
        if command is Command.PAUSE or (command is Command.PAUSE_OR_RESUME and not self._held):
            self.hold()
        elif command in (Command.RESUME, Command.PAUSE_OR_RESUME):
            self._held = ""

    def halt(self, fault: str, now: float, since: float, *, attended: bool) -> Halted | None:
        """The state that the session must be in just now, unless it may go on."""
        if fault:
            if not self._settling(now):
                self._fault_since = now
            self._fault, self._fault_seen = fault, now
            halt = Paused(since, fault, Cause.FAULT)
            if now - self._fault_since > _UNATTENDED and not attended:
                what, _ = halt.reason_and_remedy
                raise SessionEndedError(f"It gave up after {_UNATTENDED:.0f} s: {what}.")
            return halt
        if self._settling(now):
            return Recovering(since, self._fault)
        return Paused(since, self._held, self._held_by) if self._held else None

    def _settling(self, now: float) -> bool:
        return now - self._fault_seen <= _SETTLE


def await_patient(
    display: Display, controls: Controls, clock: Clock, tell: Callable[[str], None]
) -> None:
    fault, ready_at = "", 0.0
    for_later: list[Command | Note] = []
    display.catch_up()
    while display.fault or clock.now() < ready_at:
        if display.fault:
            ready_at = clock.now() + _FITTING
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
