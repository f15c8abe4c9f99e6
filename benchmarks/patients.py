"""The patient list of a large clinic, and what progress makes of simulated courses.

python -m benchmarks.patients [clinic] [trends] [courses]

`clinic` needs Chromium on the PATH for its last figure.
"""

import contextlib
import io
import json
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import stats

from analysis.progress.course import follow_course
from analysis.progress.uncertainty import trend
from analysis.progress.wording import summary
from benchmarks.parts import few, sized
from records.patients import read_roster
from records.sessions import sessions_of
from tests.support import console
from tests.support.courses import GROWTH, fill_clinic, run_course, unchanging


def best_of(repeats: int, work: Callable[[], object], clock: Callable[[], float]) -> float:
    def once() -> float:
        start = clock()
        work()
        return clock() - start

    return min(once() for _ in few(range(repeats)))


def clinic(data: Path) -> None:
    example = run_course(data / "example", "P", "demo", recovers=False, sessions=1)
    details = next(sessions_of(example, print)).details
    fill_clinic(data / "large", details, patients=sized(500, 2))
    fill_clinic(data / "small", details, patients=1)

    def open_every_session() -> None:
        for path in data.glob("large/patients/*/sessions/*/session.json"):
            json.loads(path.read_bytes())

    ours = best_of(5, lambda: read_roster(data / "large"), time.process_time)
    peer = best_of(3, open_every_session, time.process_time)
    print(f"500 patients, 10,000 sessions: {1000 * ours:.0f} ms of CPU for the list,")
    print(f"  {ours / peer:.2f} of the {1000 * peer:.0f} ms that opening every session takes")
    small, large = (_until_listed(data / size) for size in ("small", "large"))
    print(
        f"In Chromium: {large:.2f} s until it shows, {large / small:.1f} times that for 1 patient"
    )


def _until_listed(data: Path) -> float:
    with console.running(data) as address, console.browser() as page:
        page.goto(address)

        def load() -> None:
            page.goto(address.partition("?")[0])
            page.locator("tbody a").first.wait_for()

        page.locator("tbody a").first.wait_for()
        return best_of(7, load, time.perf_counter)


def trends(_: Path) -> None:
    print("Trends called in 2,000 series of 25 sessions, at 99%: ours, and least squares")
    days = np.arange(25)
    for memory, rise in ((0, 0), (0.3, 0), (0.6, 0), (0, np.log(GROWTH)), (0, np.log(1.5))):
        series = 0.15 * unchanging(sized(2000, 2), 25, memory, seed=1) + rise * days / 24
        lines = [trend(days.tolist(), values, 0.99) for values in series]
        ours = np.mean([bool(line and line.direction) for line in lines])
        plain = np.mean([stats.linregress(days, values).pvalue < 0.01 for values in series])
        print(
            f"  autocorrelation {memory}, true rise {np.expm1(rise):.0%}: {ours:.1%}, {plain:.1%}"
        )


def courses(data: Path) -> None:
    for name, recovers in few((("recovers", True), ("unchanged", False))):
        patient = run_course(
            data, name, "basketball", recovers=recovers, sessions=sized(25, 2), seed=1
        )
        times = []
        for _ in range(2):
            start = time.process_time()
            course = follow_course(patient)
            times.append(time.process_time() - start)
        print(
            f"Simulated patient '{name}': {times[0]:.1f} s of CPU at first, then {times[1]:.2f} s"
        )
        print("\n".join(f"  {sentence}" for sentence in summary(course)))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (clinic, trends, courses)}
    for chosen in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
            parts[chosen](Path(folder))
