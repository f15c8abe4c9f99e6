"""Running a vibrator by itself: to try it, or to measure a line of its calibration table."""

from contextlib import closing

from devices.vibrators.limits import FREQUENCIES, HIGHEST_DUTY, LONGEST_BURST
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import open_vibrator
from foundation.clock import RealClock
from foundation.errors import UserError
from foundation.events import Event, Vibration, of_kind


def run_motor(port: str, duty: float, duration: float) -> None:
    if not (0.01 <= duty <= HIGHEST_DUTY and 0 < duration <= LONGEST_BURST):
        raise UserError(
            f"Use a duty from 1% to {HIGHEST_DUTY:.0%}, for at most {LONGEST_BURST:g} s."
        )
    unknown = FREQUENCIES[0]  # any frequency will do as this duty's name
    table = {duty: f"{unknown} Hz"}
    spec = VibratorSpec.model_validate({"kind": "motor", "port": port, "calibration": table})
    run_burst(spec, unknown, duration)


def run_burst(spec: VibratorSpec, frequency: float, duration: float) -> None:
    clock = RealClock()
    events: list[Event] = []
    with closing(open_vibrator(spec, clock)) as vibrator:
        vibrator.post = events.append
        vibrator.vibrate(frequency, duration, clock.now())
        while not (vibrator.fault or any(not v.on for v in of_kind(events, Vibration))):
            clock.wait_until(clock.now() + 0.02)
    reason = of_kind(events, Vibration)[-1].reason if events else "fault"
    if reason != "done":
        raise UserError(
            f"The vibrator stopped early; docs/setup/vibrator.md explains the reason '{reason}'."
        )
