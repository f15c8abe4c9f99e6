"""`ideomotor analyze` on a 30-minute session of 22 channels at 1200 Hz, beside a plain MNE script.

python -m benchmarks.analysis [ROUNDS]

Each side is a process of its own on one thread, imports included. Linux only.
"""

import csv
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.parts import few, sized

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
SESSION = (
    "run", "basketball", "--patient", "P1", "--affected", "left", "--rig", "simulated", "--fast",
    "--display", "none", "--no-report", "--seed", "1",
    "--set", f"blocks.shots.trials.shot={sized(121, 2)}",
    "--set", "rig.simulated.eeg_rate=1200Hz", "--set", "rig.simulated.emg_rate=1200Hz",
    "--set", "scoring.break_when_tired=0 s",
)  # fmt: skip


def cost(*arguments: object) -> tuple[float, float]:
    """CPU seconds, and the peak of resident megabytes."""
    command = [sys.executable, "-m", *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as log:
        with subprocess.Popen(command, env=os.environ | ONE_THREAD, stdout=log, stderr=log) as run:
            _, status, usage = os.wait4(run.pid, 0)
        if status:
            log.seek(0)
            sys.exit(f"This failed: {' '.join(command)}\n{log.read()}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def largest_difference(ours: Path, theirs: Path) -> float:
    """Of the shots' mu ERD, over channels, in points."""
    with (ours / "erd.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        own = [
            float(r["change_percent"])
            for r in rows
            if (r["condition"], r["band"]) == ("shot", "mu")
        ]
    other = json.loads((theirs / "results.json").read_text())["shot mu"]["erd"]
    return max(abs(a - b) for a, b in zip(own, other, strict=True))


def main(rounds: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cost("ideomotor", *SESSION, "--data", folder)
        (session,) = folder.glob("patients/P1/sessions/*")
        runs: dict[str, list[tuple[float, float]]] = {"ours": [], "MNE": []}
        for number in range(rounds):
            runs["ours"].append(
                cost("ideomotor", "analyze", session, "--out", folder / f"a{number}")
            )
            runs["MNE"].append(cost("benchmarks.plain_mne", session, folder / f"b{number}"))
        for number in few(range(10)):
            shutil.copytree(session, folder / "ten" / str(number), copy_function=os.link)
        runs["ours, ten sessions"] = [cost("ideomotor", "analyze", folder / "ten", "--jobs", 1)]
        print(f"The ERDs differ by at most {largest_difference(folder / 'a0', folder / 'b0'):.2f}")
    medians = {
        side: [*map(statistics.median, zip(*own, strict=True))] for side, own in runs.items()
    }
    for side, (seconds, megabytes) in medians.items():
        print(f"{side}: {seconds:.1f} s, {megabytes:.0f} MB")
    for one, other in (("ours", "MNE"), ("ours, ten sessions", "ours")):
        time, memory = (a / b for a, b in zip(medians[one], medians[other], strict=True))
        print(f"{one} over {other}: time {time:.2f}, memory {memory:.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else sized(3, 1))
