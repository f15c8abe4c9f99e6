"""What every vibrator does, and how one is opened."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from typing import TypeVar

from devices.actuators import Actuator
from devices.vibrators.limits import ROUNDING, Exposure
from devices.vibrators.schedule import Burst, Change, End, Schedule, Skip, Start
from devices.vibrators.spec import VibratorSpec
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.events import Event, Vibration
from foundation.settings.units import describe_duration

Link = TypeVar("Link")
NO_ANSWER = "the vibrator does not answer; check its cable and power"


class Vibrator(Actuator):
    """Each 'on' event is followed by one 'off'. A burst that never began gives an 'off' alone."""

    def __init__(self, spec: VibratorSpec, clock: Clock) -> None:
        self._spec = spec
        self._clock = clock
        self._schedule = Schedule(Exposure(spec.longest_burst, spec.time_share))
        self._on_since: float | None = None
        self._closed = False
        self._leaving = threading.Event()  # tells the thread of a kind that has one to end

    def vibrate(self, frequency: float, duration: float, due: float) -> None:
        """Never blocks. A burst that is due while another runs takes its place."""
        if problem := self._spec.frequency_problem(frequency):
            raise UserError(problem)
        if not (math.isfinite(due) and 0 < duration < math.inf):
            raise ValueError(f"A burst needs a duration and a time, not {duration} and {due}.")
        if not self._closed:
            self._schedule.add(Burst(frequency, duration, due), self._clock.now())

    def stop(self) -> None:
        self._schedule.cancel()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self.stop()
            self._leaving.set()
            self._let_go()

    def _let_go(self) -> None:
        pass

    def _reconnect(self, connect: Callable[[], Link], every: float) -> Link | None:
        """Try until the device is back, or None if it is closed first."""
        while not self._leaving.wait(every):
            try:
                return connect()
            except UserError:
                pass
            finally:  # nothing must start by surprise when it is back
                now = self._clock.now()
                for burst in self._schedule.abandon(now):
                    self._report(Skip(now, burst, "fault"))
        return None

    def _report(self, change: Change) -> None:
        if isinstance(change, Start):
            self._on_since, burst = change.time, change.burst
            self._post(
                change.time, Vibration(True, burst.frequency, round(burst.duration, 6), burst.due)
            )
        elif not isinstance(change, End):
            self._post(
                change.time,
                Vibration(False, due=change.burst.due, reason=change.reason, skipped=True),
            )
        elif self._on_since is not None:
            time, self._on_since = max(change.time, self._on_since), None
            self._post(time, Vibration(False, reason=change.reason))

    def _post(self, time: float, what: Vibration) -> None:
        self.post(Event(time, replace(what, simulated=self._spec.kind == "simulated" or None)))


def open_vibrator(spec: VibratorSpec, clock: Clock) -> Vibrator:
    if clock.virtual and spec.kind != "simulated":
        raise UserError(
            "A real vibrator cannot follow a fast run. Leave out --fast, or set the rig's "
            "vibrator.kind to simulated."
        )
    return import_module(f"devices.vibrators.{spec.kind}").connect(spec, clock)


def check_schedule(spec: VibratorSpec, bursts: Sequence[tuple[float, float, float]]) -> None:
    """Refuse a timeline's (onset, duration, Hz) unless the vibrator would give all of it."""
    exposure = Exposure(spec.longest_burst, spec.time_share)
    last_end = -math.inf
    for onset, duration, frequency in sorted(bursts):
        if problem := spec.frequency_problem(frequency):
            raise UserError(problem)
        which = f"The vibration of {duration:g} s at {describe_duration(onset)} into the session"
        if onset < last_end - 10 * ROUNDING:  # a timeline rounds each onset and duration
            raise UserError(f"{which} begins before the last one has ended.")
        allowance = exposure.allowance(onset)
        if allowance.seconds < duration - ROUNDING:
            raise UserError(
                f"{which} would be cut to {allowance.seconds:.3g} s: the vibrator runs for "
                f"{allowance.rule}. Shorten the phases that vibrate, or lengthen the rests."
            )
        last_end = onset + duration
        exposure.record(onset, last_end)
