"""The Python time of a whole frame at 90 Hz, with and without the live loop running beside it.

python -m benchmarks.frames [SECONDS]

It covers the director, the presenter and the scene; sleeping stands in for the drawing. The
live loop is that of `benchmarks.live`. Runs with and without it take turns.
"""

import gc
import math
import sys
import time
from contextlib import closing

import numpy as np
from threadpoolctl import threadpool_limits

from bci.engine import Reading
from bci.live.acquisition import StallWatch
from bci.scoring.movement import Movement
from bci.scoring.rule import Level
from benchmarks.live import live_loop, stage
from foundation.appearance import Appearance
from foundation.clock import RealClock
from foundation.events import Event, TrialCue
from game.audio.soundtrack import Soundtrack
from game.controls import Command, Controls
from game.directing.director import Director
from game.directing.rescheduling import Rescheduler
from game.directing.stimuli import Stimuli
from game.displays.display import Display, DisplaySetup
from game.displays.graphics import Graphics
from game.displays.stage import build_stage
from game.presenting.presenter import Presenter
from game.view import View
from protocols.loading import load_protocol
from protocols.timeline import compile_timeline

PERIOD, TURN = 1 / 90, 10.0  # seconds; a turn holds a whole kick


class TimedDisplay(Display):
    frame_interval = 0.0

    def __init__(self, setup: DisplaySetup) -> None:
        super().__init__(setup)
        self._controls = setup.controls
        self._graphics = Graphics(on_screen=False)
        self._stage = build_stage(self._graphics.buffer((64, 64)), setup)

    def close(self) -> None:
        self._stage.close()
        self._graphics.close()

    def begin(self, seconds: float) -> list[float]:
        self._times: list[float] = []
        self._woke = self._first = time.perf_counter()
        self._last = self._first + seconds
        return self._times

    def draw(self, view: View, *, keep: bool = False) -> None:
        self._stage.show(view)
        now = time.perf_counter()
        self._times.append(now - self._woke)
        self.frame_done()
        if now > self._last:
            self._controls.send(Command.STOP)
        time.sleep(PERIOD - (now - self._first) % PERIOD)
        self._woke = time.perf_counter()


class SteadyReadings:
    """Stands between director and acquisition, so that both runs show the very same frames."""

    fault = ""

    def __init__(self, clock: RealClock) -> None:
        self._clock = clock
        self.reading = Reading()
        self.stalls = StallWatch(self.post)
        self._movement: Movement | None = None

    def keep_up(self) -> None:
        now = self._clock.now()
        effort = 0.5 + 0.4 * math.sin(3 * now)
        if movement := self._movement:
            movement.follow([(now, float(effort > 0.5))])
            level = Level(effort, (0.3, 0.6), moved=movement.moved, speed=movement.speed)
            self.reading = Reading(level)

    def post(self, event: Event) -> None:
        if isinstance(event.what, TrialCue) and event.what.driven:
            self._movement = Movement(event.what.driven)


def main(seconds: float) -> None:
    clock, controls = RealClock(), Controls()
    protocol = load_protocol("football")
    kicks = protocol.blocks["kicks"].model_copy(update={"opening": {}})
    protocol = protocol.model_copy(update={"blocks": {"kicks": kicks}})
    timeline = compile_timeline(protocol, 0)
    texts = Presenter(protocol, timeline, "left", "live").texts
    display = TimedDisplay(
        DisplaySetup(frozenset({"football"}), Appearance(), 0, controls, clock, texts)
    )

    def play() -> list[float]:
        times, readings = display.begin(min(seconds, TURN)), SteadyReadings(clock)
        presenter = Presenter(protocol, timeline, "left", "live")
        stimuli, rescheduler = (
            Stimuli(Soundtrack(), None),
            Rescheduler(allowed=False, repeats=0, tired_break=None),
        )
        Director(
            timeline, "left", clock, readings, presenter, display, stimuli, controls, rescheduler
        ).run(clock.now())  # type: ignore[arg-type]
        return times

    alone, beside = [], []
    with closing(display), stage() as folder, threadpool_limits(1):
        gc.freeze()
        for _ in range(math.ceil(seconds / TURN)):
            alone += play()
            with live_loop(folder, "both") as (acquisition, _):
                display.frame_done = acquisition.frame_done
                beside += play()
    found = [np.percentile(times, (50, 99)) for times in (alone, beside)]
    for name, (median, worst) in zip(("alone", "with the live loop"), found, strict=True):
        print(
            f"{name}: median {1e3 * median:.2f} ms ({median / PERIOD:.1%} of a frame), "
            f"p99 {1e3 * worst:.2f} ms ({worst / PERIOD:.1%})"
        )
    print(f"ratio of the p99s: {found[1][1] / found[0][1]:.2f}")


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 30.0)
