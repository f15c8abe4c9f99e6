"""How the adaptive rule treats simulated patients.

python -m benchmarks.scoring [emg] [eeg]
"""

import contextlib
import io
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.parts import few, sized
from devices.rig import Rig, load_rig
from ideomotor.session.planning.plan import Plan
from ideomotor.session.running import run_session
from protocols.loading import load_protocol
from records.patients import find_patient
from tests.support.drills import emg_drill
from tests.support.sessions import events_of

SEEDS = range(100, 108)


def run(protocol: str, changes: Sequence[str], rig: Rig, seed: int) -> tuple[list[Any], list[Any]]:
    """A new patient's scored trials, and the fits of their decoder."""
    with tempfile.TemporaryDirectory() as data, contextlib.redirect_stderr(io.StringIO()):
        patient = find_patient(Path(data), "P", "left")
        plan = Plan("b", load_protocol(protocol, changes), rig, patient, fast=True, seed=seed)
        events = events_of(run_session(plan).folder)
    results = [e.data for e in events if e.kind == "result" and e.data["measure"] == "effort"]
    return results, [e.data for e in events if e.kind == "decoder"]


def simulated(settings: str) -> Rig:
    return load_rig("simulated", [f"simulated={{{settings}}}"])


def success(results: Sequence[Any]) -> float:
    return float(np.mean([result["score"] > 1 for result in results if result["valid"]]))


def spread(rates: Sequence[float]) -> str:
    return f"{np.mean(rates):.1%} (single patients {min(rates):.0%} to {max(rates):.0%})"


def emg() -> None:
    print("Simulated EMG: success in shots 21 to 70")
    patients = {
        "weak": "ability: 30%, affected_fist: 15 uV",
        "strong": "ability: 85%, affected_fist: 90 uV",
        "tiring": "ability: 85%, fatigue: 25%",
        "does nothing": "ability: 0, compensation: 80%",
    }
    for name, settings in few(patients.items()):
        runs = (
            run("demo", emg_drill(sized(70, 21)), simulated(settings), seed)[0]
            for seed in few(SEEDS)
        )
        print(f"  {name:<14}{spread([success(results[20:]) for results in runs])}")


def eeg() -> None:
    print("Simulated EEG: success in 40 kicks or 24 shots")
    no_emg = (f"blocks.shots.trials.shot={sized(24, 2)}",)
    for protocol, changes in (
        ("football", [f"blocks.kicks.trials.kick={sized(40, 2)}"]),
        ("basketball", no_emg),
    ):
        for ability in few(("0%", "70%")):
            rig = simulated(f"ability: {ability}, affected_fist: 4 uV")
            seeds = range(100, 112) if ability == "0%" else SEEDS  # a low rate needs more of them
            runs = [run(protocol, changes, rig, seed) for seed in few(seeds)]
            rates = spread([success(results) for results, _ in runs])
            print(
                f"  {protocol:<11}ability {ability:<5}{rates}",
                flush=True,
            )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (emg, eeg)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
