"""Whether the session should stand still: for the therapist, or for a fault."""

import math

from foundation.errors import SessionEndedError
from game.controls import Command

_SETTLE = 2.0  # seconds that a fault must stay away before the session goes on
_UNATTENDED = 60.0  # with no one to stop the session, it gives up after this long


class Pauses:
    def __init__(self) -> None:
        self._held = ""
        self._fault = ""
        self._fault_since = self._fault_seen = -math.inf

    @property
    def held(self) -> bool:
        return bool(self._held)

    def hold(self, reason: str = "paused by the therapist") -> None:
        self._held = reason

    def obey(self, command: Command) -> None:
        if command is Command.PAUSE or (command is Command.PAUSE_OR_RESUME and not self._held):
            self.hold()
        elif command in (Command.RESUME, Command.PAUSE_OR_RESUME):
            self._held = ""

    def reason(self, fault: str, now: float, *, attended: bool) -> str:
        """Why the session stands still just now, or nothing.

        Like every fault, it says what happened and, after a semicolon, what to do.
        """
        if fault:
            if now - self._fault_seen > _SETTLE:
                self._fault_since = now
            self._fault, self._fault_seen = fault, now
            if now - self._fault_since > _UNATTENDED and not attended:
                what = fault.partition("; ")[0]
                raise SessionEndedError(f"It gave up after {_UNATTENDED:.0f} s: {what}.")
        return self._fault if now - self._fault_seen <= _SETTLE else self._held
