"""Real-time sessions killed at random moments: does each one open, and how much is missing?

python -m benchmarks.kills [KILLS] [AT_ONCE]

Each is a run of `demo` with the simulated patient, killed without warning at a seeded moment of its
first 40 s. Missing is the time from the last stored sample to the kill, on LSL's clock. Each
session is then read, rescored, and resumed to its end on the virtual clock.
"""

import contextlib
import io
import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import ideomotor
from benchmarks.parts import sized
from foundation.clock import RealClock
from ideomotor.session.planning.request import Request
from ideomotor.session.running import run_session
from records.readers.xdf_files import read_session_xdf
from records.sessions import Session, open_session

KILLS = sized(100, 1)
LATEST = sized(40.0, 2.0)  # seconds
TRIALS = [1, 2, 3, 4, 5, 6]


def run_quietly(request: Request) -> Session:
    with contextlib.redirect_stderr(io.StringIO()):
        return run_session(request.plan())


def kill_one(data: Path, after: float) -> tuple[Path, float]:
    # A server that has done the imports spares each session several seconds of them.
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    request = Request("demo", "P1", "left", rig="simulated", display="none", data=data)
    run = context.Process(target=run_quietly, args=[request])
    run.start()
    while not (folder := next(data.glob("patients/*/sessions/[!.]*"), None)):
        if not run.is_alive():
            raise RuntimeError("The session did not start.")
        time.sleep(0.05)
    time.sleep(after)
    run.kill()
    killed_at = RealClock().now()
    run.join()
    return folder, killed_at


def missing_seconds(folder: Path, killed_at: float) -> float:
    recording = read_session_xdf(open_session(folder).recording)
    zero = recording.events[0].time
    return killed_at - min(track.times.max(initial=zero) for track in recording.tracks)


def resumes(data: Path, folder: Path) -> bool:
    session = run_quietly(Request("", "P1", resume=True, fast=True, data=data))
    ideomotor.read_recording(folder)
    stored = [e.data for e in read_session_xdf(session.recording).events if e.kind == "result"]
    counted = sorted(result["trial"] for result in stored if result["valid"])
    return counted == TRIALS and ideomotor.rescore(folder) == stored


def main(kills: int = KILLS, at_once: int = 6) -> None:
    multiprocessing.set_forkserver_preload(
        ["ideomotor.session.planning.request", "ideomotor.session.running"]
    )
    moments = np.random.default_rng(0).uniform(0, LATEST, kills)
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(at_once) as pool:
        folders = [Path(name) / str(number) for number in range(kills)]
        killed = list(pool.map(kill_one, folders, moments))
        missing = np.array([missing_seconds(*one) for one in killed])
        print(
            f"{kills} of {kills} open. Missing: median {np.median(missing):.2f} s, at most "
            f"{missing.max():.2f} s; over 1 s in {np.sum(missing > 1)}.",
            flush=True,
        )
        whole = sum(resumes(data, one[0]) for data, one in zip(folders, killed, strict=True))
        print(f"{whole} of {kills} resume to their end, count each trial once, and rescore alike.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
