"""Long sessions through `ideomotor run`: is any sample lost, and does memory grow?

python -m benchmarks.soak live [MINUTES]    # 80 channels at 1200 Hz over LSL, in real time
python -m benchmarks.soak virtual [HOURS]   # the simulated patient on the virtual clock

The live session calibrates and scores on 75 channels of noise, and its outlet's last channel
counts the samples. Memory is the session's resident set, sampled from outside. Growth is the
median of its last tenth less that of its second tenth.
"""

import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import psutil

from benchmarks.parts import sized
from foundation.channels import SCALP_NAMES
from foundation.events import Event
from foundation.lsl import load_lsl
from foundation.signals import Chunk
from protocols.loading import load_protocol
from records.xdf.decoding import read_in_order

RATE, BLOCK = 1200, 24
SIGNALS = load_protocol("basketball").signals
EEG = list(dict.fromkeys([*SIGNALS.eeg, "Cz", "FCz", "CPz", *SCALP_NAMES]))[:75]
LABELS = [*EEG, *SIGNALS.emg_channels, "Counter"]
KICK, SHOT = 12.3, 14.0  # seconds
MINUTES, HOURS = sized((30, 5), (0, 0.01))
_BRIEF = "phases={prepare: {lasts: 1 s}, wind-up: {lasts: 2 s}, result: {lasts: 0.1 s}}"
TINY_FOOTBALL = (
    *(f"conditions.{name}.{_BRIEF}" for name in ("watch", "kick")),
    "blocks.calibration={opening: none, trials: {imagine: 0, watch: 4}, order: as listed}",
    "blocks.calibration={at_most_in_a_row: none, break_after: 1 s}",
    "blocks.kicks={opening: none, closing: none}",
    "feedback.voice=no",
)


def amplifier() -> None:
    lsl = load_lsl()
    info = lsl.StreamInfo("g.HIamp", "EEG", len(LABELS), RATE, "float32", "soak")
    info.set_channel_labels(LABELS)
    outlet, random = lsl.StreamOutlet(info), np.random.default_rng(0)
    start, sent = lsl.local_clock(), 0
    while True:
        time.sleep(max(0.0, start + (sent + BLOCK) / RATE - lsl.local_clock()))
        block = 20 * random.standard_normal((BLOCK, len(LABELS)), np.float32)
        block[:, -1] = np.arange(sent, sent + BLOCK)  # exact for 3.8 hours
        sent += BLOCK
        outlet.push_chunk(block, start + (sent - 1) / RATE)


def watch(data: Path, *arguments: str) -> Path:
    command = [sys.executable, "-m", "ideomotor", "run", *arguments, "--patient", "soak"]
    command += ["--affected=left", "--display=none", "--no-report", "--seed=1", f"--data={data}"]
    memory = []
    with (data / "log").open("wb") as log:
        run = psutil.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        while run.poll() is None:
            folder = next(data.glob("patients/*/sessions/[!.]*"), None)
            if folder and (resident := run.memory_info().rss):
                memory.append(resident / 1e6)
            time.sleep(sized(0.5, 0.01))
    if run.returncode or not folder:
        sys.exit((data / "log").read_text(encoding="utf-8"))
    tenths = [float(np.median(part)) for part in np.array_split(memory, 10)]
    print(f"Memory by tenths, MB: {' '.join(f'{size:.1f}' for size in tenths)}")
    print(f"Growth: {tenths[-1] - tenths[1]:+.1f} MB")
    return folder


def audit(folder: Path, *, counter: bool) -> None:
    """Chunk by chunk, since the recording is large."""
    kinds: Counter[str] = Counter()
    samples = faults = 0
    expected, times = None, []
    for item in read_in_order(folder / "recording.xdf"):
        if isinstance(item, Event):
            kinds[item.kind] += 1
            times.append(item.time)
        elif isinstance(item, Chunk) and counter:
            counts = item.samples[:, -1].astype(np.int64)
            expected = counts[0] if expected is None else expected
            faults += np.count_nonzero(np.diff(counts, prepend=expected - 1) != 1)
            samples, expected = samples + len(counts), counts[-1] + 1
    print(
        f"{(max(times) - min(times)) / 60:.1f} min, {kinds['result']} trials, {kinds['pause']} "
        f"pauses, {kinds['gap']} gaps, {(folder / 'recording.xdf').stat().st_size / 1e6:.0f} MB"
    )
    if counter:
        print(f"{samples:,} samples, and {faults} places where one is lost or doubled")


def live(data: Path, minutes: float = MINUTES) -> None:
    changes = (
        f"signals.eeg={' '.join(EEG)}",
        "signals.emg=FPL FCR",
        "feedback.vibration=no",
        "blocks.more-calibration=none",
        f"blocks.kicks.trials.kick={max(1, round((60 * minutes - 200) / KICK))}",
        *sized((), TINY_FOOTBALL),
    )
    with subprocess.Popen([sys.executable, "-m", "benchmarks.soak", "amplifier"]) as sender:
        try:
            folder = watch(data, "football", "--rig=g-hiamp", *(f"--set={c}" for c in changes))
        finally:
            sender.kill()
    audit(folder, counter=True)


def virtual(data: Path, hours: float = HOURS) -> None:
    shots = int(np.ceil(3600 * hours / SHOT))
    changes = (f"--set=blocks.shots.trials.shot={shots}", "--set=scoring.break_when_tired=0 s")
    audit(watch(data, "demo", "--rig=simulated", "--fast", *changes), counter=False)


if __name__ == "__main__":
    if sys.argv[1] == "amplifier":
        amplifier()
    with tempfile.TemporaryDirectory() as name:
        {"live": live, "virtual": virtual}[sys.argv[1]](Path(name), *map(float, sys.argv[2:]))
