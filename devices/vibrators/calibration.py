"""Runs the motor at one duty, to measure a line of its calibration table."""

import argparse
import sys

from devices.vibrators.limits import FREQUENCIES, HIGHEST_DUTY, LONGEST_BURST
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import open_vibrator
from foundation.clock import RealClock
from foundation.errors import UserError
from foundation.settings.units import share
from foundation.signals import Event


def run_motor(port: str, duty: float, duration: float) -> None:
    if not (0.01 <= duty <= HIGHEST_DUTY and 0 < duration <= LONGEST_BURST):
        raise UserError(
            f"Use a duty from 1% to {HIGHEST_DUTY:.0%}, for at most {LONGEST_BURST:g} s."
        )
    unknown = FREQUENCIES[0]  # any frequency will do as this duty's name
    table = {duty: f"{unknown} Hz"}
    spec = VibratorSpec.model_validate({"kind": "motor", "port": port, "calibration": table})
    clock = RealClock()
    events: list[Event] = []
    vibrator = open_vibrator(spec, clock)
    try:
        vibrator.post = events.append
        vibrator.vibrate(unknown, duration, clock.now())
        while not (vibrator.fault or (events and not events[-1].data["on"])):
            clock.wait_until(clock.now() + 0.02)
    finally:
        vibrator.close()
    reason = events[-1].data["reason"] if events else "fault"
    if reason != "done":
        raise UserError(
            f"The motor stopped early; docs/vibrator.md explains the reason '{reason}'."
        )


def main() -> None:
    parser = argparse.ArgumentParser("python -m devices.vibrators.calibration", description=__doc__)
    parser.add_argument("port", help="such as COM3 or /dev/ttyACM0")
    parser.add_argument("duty", type=share, help="such as 40%%")
    parser.add_argument("--seconds", type=float, default=5.0)
    arguments = parser.parse_args()
    try:
        run_motor(arguments.port, arguments.duty, arguments.seconds)
    except UserError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
