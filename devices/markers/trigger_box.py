"""A serial trigger box, and the byte that it sends for each phase."""

import threading
import time
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress

import serial

from devices.actuators import Actuator
from devices.markers.spec import HIGHEST_CODE, TriggerBoxSpec
from devices.serial_ports import doze, open_port
from foundation.clock import Clock
from foundation.errors import UserError, suggest
from foundation.events import Event, PhaseCue
from foundation.settings.document import plain_key

Phase = tuple[str | None, str]  # its condition, if it has one, and its name
_SESSION_CODES = {"(start)": 251, "(pause)": 252, "(resume)": 253, "(end)": 254}
_CHECK_EVERY = 0.25  # seconds
_LAST_PULSES = 1.0  # how long closing waits for them


def phase_name(condition: str | None, phase: str) -> str:
    return f"{condition}/{phase}" if condition else phase


def code_name(event: Event) -> str:
    """Where an event stands in the table of codes, if it does."""
    if isinstance(event.what, PhaseCue):
        return phase_name(event.what.condition, event.what.phase)
    return f"({event.kind})"


def assign_codes(phases: Sequence[Phase], named: Mapping[str, int]) -> dict[str, int]:
    """Phases that the rig does not name count up alphabetically, so that no seed changes them."""
    bare_names = {phase_name(condition, phase): phase for condition, phase in phases}
    known = sorted({*bare_names, *bare_names.values()})
    for name in named:
        if plain_key(name) not in map(plain_key, known):
            raise UserError(
                f"The rig's markers.trigger_box.codes names '{name}', but the protocol has no "
                f"such phase. {suggest(name, known)}"
            )
    chosen = {plain_key(name): code for name, code in named.items()}
    free = (code for code in range(1, HIGHEST_CODE + 1) if code not in chosen.values())
    codes = {}
    for name, bare in sorted(bare_names.items()):
        codes[name] = chosen.get(plain_key(name)) or chosen.get(plain_key(bare)) or next(free, 0)
        if not codes[name]:
            raise UserError(
                f"The protocol has {len(bare_names)} different phases, and a trigger box has "
                f"{HIGHEST_CODE} codes. Let phases share one in markers.trigger_box.codes, with "
                f"a line such as '{bare}: 1'."
            )
    return codes | _SESSION_CODES


class TriggerBox(Actuator):
    """There is nothing to stop: a pulse ends by itself, and a pause is marked too."""

    touches_patient = False

    def __init__(self, spec: TriggerBoxSpec, clock: Clock, codes: Mapping[str, int]) -> None:
        self._spec = spec
        self._clock = clock
        self._codes = codes
        self._pulses: deque[tuple[float, int]] = deque()
        self._wake = threading.Event()
        self._leave_by: float | None = None
        self._thread = threading.Thread(
            target=self._run, args=[self._open()], name="trigger box", daemon=True
        )
        self._thread.start()

    def send(self, event: Event) -> None:
        if code := self._codes.get(code_name(event)):
            self._pulses.append((event.time, code))
            self._wake.set()

    def close(self) -> None:
        self._leave_by = self._clock.now() + _LAST_PULSES
        self._wake.set()
        self._thread.join(2 * _LAST_PULSES)

    def _open(self) -> serial.Serial:
        setting = "markers.trigger_box.port"
        return open_port(self._spec.port, self._spec.baud, device="trigger box", setting=setting)

    def _run(self, port: serial.Serial | None) -> None:
        while port:
            try:
                self._serve(port)
                return
            except OSError:
                self.fault = "the trigger box is unplugged; plug it in again"
            finally:
                with suppress(OSError):
                    port.close()
            port = self._reopen()

    def _serve(self, port: serial.Serial) -> None:
        self._hold(port, 0)
        self.fault = ""
        while self._leave_by is None or (self._pulses and self._clock.now() < self._leave_by):
            wait = self._pulses[0][0] - self._clock.now() if self._pulses else _CHECK_EVERY
            if wait <= 0:
                self._hold(port, self._pulses.popleft()[1])
                self._hold(port, 0)  # as long as the pulse, so that two never merge
            else:
                port.read(port.in_waiting)  # drops any echo, and fails once the box is gone
                doze(self._wake, min(wait, _CHECK_EVERY))

    def _hold(self, port: serial.Serial, code: int) -> None:
        port.write(bytes([code]))
        time.sleep(self._spec.pulse)

    def _reopen(self) -> serial.Serial | None:
        while self._leave_by is None:
            time.sleep(_CHECK_EVERY)
            self._pulses.clear()  # a late trigger is worse than none
            with suppress(UserError):
                return self._open()
        return None
