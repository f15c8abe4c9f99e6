"""Whether only the muscle earns points, and how soon it moves the limb, on real EMG.

python -m benchmarks.muscles [troubles] [clean] [onsets]

It needs IDEOMOTOR_TEST_DATA. The muscle is real, and the troubles laid on it are synthetic.
"""

import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bci.eeg.fitted.fitting import Fitter
from bci.live.acquisition import Acquisition
from benchmarks.parts import few, run, sized
from foundation.clock import RealClock
from foundation.events import End, Event
from foundation.signals import Channel, Chunk, Stream
from records.recorder import Recorder, create_files
from tests.support.emg_troubles import TROUBLES
from tests.support.forearms import NAMES, Forearms, armband, grips, real_muscle
from tests.support.real_onsets import CUE, RATE, Onset, real_onsets

FRAME = 1 / 90  # of a headset
# Person, affected side and sampling rate.
BODIES = ((1, "left", 1000), (2, "right", 2000), (3, "right", 1200))
LEADS = (4, 6, 7, 9)


def troubles(data: Path) -> None:
    bodies = [
        Forearms(real_muscle(data, person, LEADS, "test"), side, rate, shots=sized(12, 2))
        for person, side, rate in few(BODIES)
    ]
    print("Trouble | no effort: rewarded, moved | 40% effort: rewarded, moved, strength | named")
    clean: list[float] = []
    for name, (cause, spoil) in few({"none": ("", lambda _, x: x), **TROUBLES}.items(), 2):
        idle, trying = (
            [arms.play(spoil(arms, arms.emg(effort, healthy=0.5))) for arms in bodies]
            for effort in (0.0, 0.4)
        )
        sizes = [float(np.mean(played.column("affected_uv"))) for played in trying]
        clean = clean or sizes
        named = sum(cause in [found for _, found in played.named] for played in idle)
        shares = [
            f"{np.mean([p.rewarded for p in plays]):.0%}, {np.mean([p.moved for p in plays]):.0%}"
            for plays in (idle, trying)
        ]
        off = np.mean(np.divide(sizes, clean)) - 1
        print(f"{name} | {shares[0]} | {shares[1]}, {off:+.0%} | {named} of {len(bodies)}")


def _as_recorded(data: Path) -> Iterator[tuple[str, list[Any]]]:
    """Takes of rest, of a full fist and of the shots' effort, for four leads at a time."""
    for person in (1, 2, 3):
        for part in ("train", "test"):
            takes = [armband(data, person, gesture, part) for gesture in (0, 7, 8)]
            for leads in ([0, 3, 5, 8], [4, 6, 7, 9]):
                yield "open hand", [[take[leads, 1500:] for take in own] for own in takes]
    for person in (1, 2):
        for share in ("20", "50"):
            takes = [grips(data, person, n) for n in (f"{share}P_C1", "MVC_C6", f"{share}P_C6")]
            for leads in ([0, 2, 4, 6], [4, 6, 0, 2], [1, 3, 5, 7], [5, 7, 1, 3]):
                yield f"{share}% grip, S{person}", [[take[leads] for take in own] for own in takes]


def clean(data: Path) -> None:
    arms = Forearms(shots=6)
    counts: dict[str, Counter[str]] = {}
    for name, (rest, fist, shot) in few(_as_recorded(data)):
        trying, idle = (arms.play(arms.recorded(rest, fist, x), (60.0,)) for x in (shot, rest))
        count = counts.setdefault(name, Counter())
        count.update(leads=len(NAMES), shots=len(trying.shots))
        count.update(void=sum(not shot["valid"] for shot in trying.shots))
        count.update(rewarded=sum(score > 1 for score in trying.column("score")))
        count.update(rest_rewarded=sum(score > 1 for score in idle.column("score")))
        count.update(cause for _, cause in trying.named)
    for name, count in counts.items():
        print(f"{name}: {dict(count)}")


class _Amplifier:
    """Has each sample ready as soon as it is due."""

    follows_a_script = True
    streams = (Stream("emg", "EMG", RATE, tuple(Channel(name, "EMG", "uV") for name in NAMES)),)

    def __init__(self, onset: Onset, zero: float) -> None:
        self.notes: list[str] = []
        self._samples = onset.microvolts.astype(np.float32)
        self._zero = zero
        self._read = round(CUE * RATE)

    def read(self, now: float) -> list[Chunk]:
        due = np.arange(self._read, min(int((now - self._zero) * RATE), len(self._samples)))
        self._read += len(due)
        return [Chunk(0, self._samples[due], self._zero + due / RATE)] if len(due) else []

    def follow(self, event: Event) -> None:
        pass


def _delay(onset: Onset, folder: Path) -> float:
    """In real time, up to the end of the first frame that can show the limb moving."""
    clock = RealClock()
    zero = clock.now() - CUE + 0.1
    engine = onset.engine_at_the_cue(zero)
    source: Any = _Amplifier(onset, zero)
    create_files(folder, source.streams, engine.setup.as_event(zero))
    acquisition = Acquisition(source, engine, Recorder(folder), Fitter(), clock, zero)
    try:
        while (delay := clock.now() - zero - onset.at) < 1:
            acquisition.keep_up()
            if (level := acquisition.reading.level) and (level.speed or level.moved):
                break
            acquisition.frame_done()
            time.sleep(FRAME)
        return delay + FRAME
    finally:
        acquisition.finish(Event(clock.now(), End("stopped", "the limb has moved")))


def onsets(data: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        found = [_delay(one, Path(tempfile.mkdtemp(dir=name))) for one in few(real_onsets(data), 4)]
    delays = 1e3 * np.array(found)
    later = delays[delays >= 0]
    print(
        f"{len(delays)} onsets. The limb moved early in {np.sum(delays < 0)}. Of the others, "
        f"{np.sum(later <= 150)} came within 150 ms: median {np.median(later):.0f} ms, "
        f"90th percentile {np.percentile(later, 90):.0f} ms, longest {later.max():.0f} ms."
    )


if __name__ == "__main__":
    run(__doc__, troubles, clean, onsets)
