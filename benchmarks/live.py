"""The live loop at 80 channels and 1200 Hz over real LSL, beside the same pipeline on mne-lsl.

python -m benchmarks.live [SECONDS]

Both sides take 76 EEG and 4 EMG channels, and give 8 readings a second from a decoder and the
EMG's amplitude. Ours is the learning decoder, and mne-lsl gets a fitted one. Only ours also
records to disk and looks for artifacts. mne-lsl trades CPU against delay through its polling
interval, so it runs at its default and at two longer ones. Each side runs in a process of its own.

Where muscles move the limb, ours reads them 50 times a second, which the peer is not asked to do.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bci.decoders.model import model_from_json
from bci.eeg.brain import TICK
from bci.eeg.fitted.fitting import Fitter
from bci.eeg.fitted.stream import WINDOW, decimated_rate
from bci.emg.assessment import Assessment
from bci.engine import Engine, Reading
from bci.live.acquisition import Acquisition
from bci.scoring.effort import Scale
from bci.setup import Setup
from devices.amplifiers.lsl_source import LslSource
from devices.rig import StreamSpec
from foundation.channels import SCALP_NAMES, SIDES
from foundation.clock import RealClock
from foundation.events import End, Event
from foundation.lsl import load_lsl, this_machine
from foundation.montage import match_channels
from protocols.schema import Scoring, Signals
from records.recorder import Recorder, create_files
from tests.support.events import phase_cue, trial_cue

RATE, NAME, WARM_UP = 1200, "ideomotor-benchmark", 9.0
SIGNALS = Signals(eeg=SCALP_NAMES[:76], emg=("FPL", "FCR"))
EEG, EMG = list(SIGNALS.eeg), SIGNALS.emg_channels


def amplifier(_: Path, __: float) -> None:
    lsl = load_lsl()
    info = lsl.StreamInfo(NAME, "EEG", 80, RATE, "float32", NAME)
    info.set_channel_labels(EEG + EMG)
    info.set_channel_types(["eeg"] * 76 + ["emg"] * 4)
    info.set_channel_units("microvolts")
    outlet = lsl.StreamOutlet(info)
    noise = np.random.default_rng(0).normal(0, 20, (1000, 12, 80)).astype(np.float32)
    start = lsl.local_clock()
    for count in range(1, 10**6):
        time.sleep(max(0.0, start + count / 100 - lsl.local_clock()))
        outlet.push_chunk(noise[count % len(noise)], start + count / 100)


class TimedEngine(Engine):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.delays: dict[float, float] = {}
        self._clock = RealClock()

    def reading(self) -> Reading:
        reading = super().reading()
        if reading.level and not reading.level.held:
            newest = self.complete_until
            if "eeg" in self.rule.signals:
                newest -= newest % TICK  # it is read no more often
            self.delays.setdefault(round(newest, 6), self._clock.now() - newest)
        return reading


@contextmanager
def live_loop(folder: Path, signal: str) -> Iterator[tuple[Acquisition, TimedEngine]]:
    """Acquisition, decoding and recording, as they run in the middle of a scored trial."""
    clock = RealClock()
    source = LslSource({"amplifier": StreamSpec(name=NAME)}, clock)
    volts = dict.fromkeys(EMG, 1e-5)
    assessment = Assessment(volts, volts, dict.fromkeys(SIDES, Scale(1e-6, 2e-6, 1e-4)), (20, 450))
    montage, scoring = match_channels(source.streams), Scoring(signal=signal, decoder="default")
    setup = Setup(
        "simulated", "left", (50.0,), montage, SIGNALS, scoring, "left leg", ("Cz",), "", assessment
    )
    engine, zero = TimedEngine(setup), source.start()
    create_files(folder, source.streams, setup.as_event(zero))
    acquisition = Acquisition(source, engine, Recorder(folder), Fitter(), clock, zero)
    try:
        acquisition.post(Event(zero, phase_cue(due=zero, duration=WARM_UP)))
        time.sleep(WARM_UP)
        cue = clock.now()
        acquisition.post(Event(cue, trial_cue(measure="effort", driven=[(cue, cue + 1e6)])))
        acquisition.post(Event(cue, phase_cue(due=cue, duration=1e6, patient="tries")))
        time.sleep(2.5)  # until a reading looks back its full length
        assert acquisition.reading.level and not acquisition.reading.level.held, acquisition.reading
        yield acquisition, engine
        acquisition.keep_up()
    finally:
        acquisition.finish(Event(clock.now(), End("stopped", "the time is up")))
        source.close()


def ours(folder: Path, seconds: float, signal: str) -> dict[str, Any]:
    with live_loop(folder, signal) as (acquisition, engine):
        engine.delays.clear()
        cpu = time.process_time() - time.thread_time()  # this thread stands in for the frames
        for _ in range(round(90 * seconds)):
            time.sleep(1 / 90 - time.monotonic() % (1 / 90))
            acquisition.frame_done()
        used = (time.process_time() - time.thread_time() - cpu) / seconds
        return {"cpu": used, "delays": list(engine.delays.values())}


def peer(folder: Path, seconds: float, poll: str) -> dict[str, Any]:
    from mne_lsl.lsl import local_clock
    from mne_lsl.stream import StreamLSL

    model = model_from_json(json.loads((folder / "model.json").read_text()))
    stream = StreamLSL(bufsize=2, name=NAME).connect(
        acquisition_delay=float(poll), processing_flags=["clocksync"]
    )
    stream.filter(1, 0.4 * decimated_rate(RATE), picks="eeg").filter(20, 450, picks="emg")
    stream.notch_filter(50, picks=["eeg", "emg"])
    time.sleep(2 * WINDOW)
    step, delays = round(RATE / decimated_rate(RATE)), []
    start, cpu = time.monotonic(), time.process_time()
    for count in range(round(seconds / TICK)):
        # Not quite in step with the peer's own thread, so that no lucky phase decides the delay.
        time.sleep(max(0.0, start + 1.001 * TICK * count - time.monotonic()))
        data, stamps = stream.get_data(WINDOW)
        model.decision(1e-6 * data[None, :76, ::step].astype(float))
        np.sqrt(np.mean(data[76:, -round(0.4 * RATE) :] ** 2, axis=1))
        delays.append(local_clock() - stamps[-1])
    used = (time.process_time() - cpu) / seconds
    stream.disconnect()
    return {"cpu": used, "delays": delays}


@contextmanager
def stage() -> Iterator[Path]:
    """A folder with a fitted decoder, while the amplifier sends."""
    from bci.decoders.catalogue import make_decoder

    with tempfile.TemporaryDirectory() as name:
        folder, rate = Path(name), decimated_rate(RATE)
        windows = np.random.default_rng(0).normal(0, 1e-5, (40, 76, round(WINDOW * rate)))
        model = make_decoder("default", rate).fit(windows, np.arange(40) % 2).export()
        (folder / "model.json").write_text(json.dumps(model.to_json()))
        (folder / "lsl_api.cfg").write_text(this_machine())
        os.environ["LSLAPICFG"] = str(folder / "lsl_api.cfg")  # mne-lsl has a liblsl of its own
        sender = subprocess.Popen(_command("amplifier", folder, 0))
        try:
            yield folder
        finally:
            sender.kill()
            sender.wait()


def _command(role: str, folder: Path, seconds: float, *more: str) -> list[str]:
    return [sys.executable, "-m", "benchmarks.live", str(seconds), role, str(folder), *more]


def _measured(name: str, command: list[str], seconds: float) -> Any:
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    result = json.loads(output.splitlines()[-1])
    cpu, median, worst = found = np.array(
        [result["cpu"], *np.percentile(result["delays"], (50, 99))]
    )
    print(
        f"{name}: {cpu:.1%} of a core, {len(result['delays']) / seconds:.1f} readings a second, "
        f"delay {1e3 * median:.1f} ms (median) and {1e3 * worst:.1f} ms (p99)"
    )
    return found


def compare(seconds: float) -> None:
    briefly = seconds < 5
    with stage() as folder:
        peers = {
            poll: _measured(
                f"mne-lsl polling every {poll} s", _command("peer", folder, seconds, poll), seconds
            )
            for poll in (("0.01",) if briefly else ("0.001", "0.01", "0.08"))
        }
        for signal in ("eeg",) if briefly else ("eeg", "emg", "both"):
            own = _measured(
                f"Ideomotor, by {signal}", _command("ours", folder, seconds, signal), seconds
            )
            for poll, other in peers.items():
                cpu, median, worst = own / other
                print(f"  over {poll}: CPU {cpu:.2f}, median delay {median:.2f}, p99 {worst:.2f}")


if __name__ == "__main__":
    length = float(sys.argv[1]) if len(sys.argv) > 1 else 30.0
    if len(sys.argv) > 2:
        role: Any = {"amplifier": amplifier, "ours": ours, "peer": peer}[sys.argv[2]]
        with threadpool_limits(1):
            print(json.dumps(role(Path(sys.argv[3]), length, *sys.argv[4:])))
    else:
        compare(length)
