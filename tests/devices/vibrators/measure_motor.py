"""Times the motor's driver against the emulated board. docs/figures.md has the command."""

from contextlib import closing

import numpy as np

from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import open_vibrator
from foundation.clock import RealClock
from tests.support.firmware import emulated_board


def main():
    clock, events, dues, stops = RealClock(), [], [], []
    with (
        emulated_board() as board,
        closing(open_vibrator(VibratorSpec.model_validate(board.rig_section), clock)) as vibrator,
    ):
        vibrator.post = events.append
        for _ in range(100):
            dues.append(clock.now() + 0.2)
            vibrator.vibrate(80, 1, dues[-1])
            clock.wait_until(dues[-1] + 0.08)
            stops.append(clock.now())
            vibrator.stop()
        vibrator.close()
        on, off = np.transpose(board.spans())
    logged = [event.time for event in events if event.data["on"]]
    errors = {"due to on": on - dues, "log against board": logged - on, "stop to off": off - stops}
    for name, seconds in errors.items():
        median, worst = np.percentile(1000 * np.abs(seconds), [50, 100])
        print(f"{name}: median {median:.1f} ms, worst {worst:.1f} ms")


if __name__ == "__main__":
    main()
