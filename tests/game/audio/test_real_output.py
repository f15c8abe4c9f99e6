"""What sounddevice really plays, captured from a PulseAudio sink that has no speaker."""

from pathlib import Path

import numpy as np
from scipy import signal

from assets.audio.effects import sound_effects
from game.audio.script import render_script
from protocols.loading import load_protocol
from protocols.timeline import compile_timeline
from tests.support.sessions import (
    PATIENT,
    SHORT_PROTOCOL,
    events_of,
    ideomotor,
    needs,
    process,
    write,
)

RATE = 44_100


def find(clip, heard, after):
    """Where the clip's opening first sounds, in seconds; the next cue may cut off its end."""
    opening = clip.at_rate(RATE).samples[: RATE // 3].astype(float)
    energy = signal.fftconvolve(heard**2, np.ones(len(opening)), "valid")
    likeness = signal.correlate(heard, opening, "valid") / np.sqrt(
        (energy + 1e-3) * (opening @ opening)
    )
    peaks, _ = signal.find_peaks(likeness, height=0.6, distance=RATE // 3)
    return next(peak / RATE for peak in peaks if peak / RATE > after)


@needs("pulseaudio", "parec")
def test_cues_and_effects_are_heard_in_order_and_when_they_were_stamped(sound_server, tmp_path):
    path = write(tmp_path / "p.yaml", SHORT_PROTOCOL)
    changes = ("blocks.shots.trials.shot=1", "conditions.shot.phases.result.lasts=4 s")
    changes += ("conditions.rest.phases.rest.beat=0.5 s",)
    protocol = load_protocol(path, changes)
    clips = render_script(protocol, compile_timeline(protocol, 0)).clips
    clips["beat"] = sound_effects()["beat"]
    capture = (
        "parec",
        "-d",
        "room.monitor",
        "--format=float32le",
        "--channels=1",
        f"--rate={RATE}",
    )
    options = [f"--set={change}" for change in changes]
    with (
        (tmp_path / "heard").open("wb") as file,
        process(*capture, "--latency-msec=20", env=sound_server, stdout=file),
        ideomotor("run", path, *PATIENT, *options, "--rig", "simulated", "--display", "none",
                  "--no-report", "--seed", 1, "--data", tmp_path, env=sound_server) as run,
    ):  # fmt: skip
        out, err = run.communicate(timeout=180)
    assert run.returncode == 0, err
    heard = np.fromfile(tmp_path / "heard", np.float32).astype(float)
    stamped = events_of(Path(out.splitlines()[-1]), "sound")
    assert {"net"} < {event.data["name"] for event in stamped}
    cues = [event for event in stamped if event.data["name"] in clips]
    names = [event.data["name"].rpartition("/")[2] for event in cues]
    assert names[:-1] == [
        "beat", "beat", "beat", "fist-healthy", "fist-affected",
        "prepare", "reach", "bend", "raise", "throw",
    ]  # fmt: skip
    assert names[-1].endswith("points")
    times = [-1.0]
    for event in cues:
        times.append(find(clips[event.data["name"]], heard, after=times[-1] + 0.1))
    # The capture has a clock of its own, so only the distances can be compared.
    errors = np.diff(times[1:]) - np.diff([event.time for event in cues])
    print("cue-to-cue error, ms:", np.round(1000 * errors, 1))
    assert np.median(np.abs(errors)) < 0.03
