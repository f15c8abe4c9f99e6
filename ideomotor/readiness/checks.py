"""Trying each part of the equipment. A fault is a finding, and raises nothing."""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from assets.audio.effects import sound_effects
from bci.live.electrodes import Grade
from devices.rig import Rig
from devices.vibrators.calibration import run_burst
from foundation.catalogue import resolved
from foundation.clock import RealClock
from foundation.errors import UserError
from foundation.events import Event
from game.audio.mixer import Sound
from game.audio.output import SoundCard
from game.displays.catalogue import DISPLAY_KINDS, RUNTIMES
from ideomotor.readiness.monitor import Monitor
from ideomotor.readiness.streams import look_for_streams
from ideomotor.session.locks import headset_is_in_use
from protocols.schema import Protocol
from records.recorder import LEAST_ROOM
from records.sessions import free_space

_LISTEN = 4.0  # seconds
_BEEPS = (0.2, 0.5, 0.8)  # seconds
_USUAL_VIBRATION = 80.0  # Hz
_ONE_HOUR = 1.5e9  # bytes, at 80 channels and 1200 Hz


@dataclass(frozen=True)
class Check:
    name: str  # such as Sound
    grade: Grade  # good; fair: a session can run, but read the text; bad: it cannot
    text: str  # sentences: what was found, and what to do


def check_streams(rig: Rig) -> Iterator[Check]:
    streams = look_for_streams(rig.lsl_network)
    for stream in streams:
        hint = f" Try --rig {stream.rigs[0]}." if stream.rigs else ""
        yield Check("LSL", "good" if stream.answers else "fair", f"{stream.words}.{hint}")
    if rig.streams and not streams:
        yield Check("LSL", "fair", "No stream is in sight. Start the amplifier's LSL program.")


def check_signals(rig: Rig, protocol: Protocol | None) -> Iterator[Check]:
    try:
        with Monitor(rig, protocol) as monitor:
            time.sleep(_LISTEN)
            qualities, remarks = monitor.qualities(), monitor.remarks()
    except UserError as error:
        yield Check("Rig", "bad", str(error))
        return
    yield Check("Rig", "good", f"'{rig.title}' gives {monitor.origin} data.")
    yield from (Check("Rig", "fair", remark) for remark in remarks)
    if not qualities:
        yield Check("Rig", "bad", "It gives too little EEG or EMG to judge. Name its channels.")
    for quality in qualities:
        level = "" if quality.level is None else f" ({1e6 * quality.level:.3g} uV)"
        yield Check(quality.name, quality.grade, quality.finding + level)
    if protocol and (problem := monitor.misfit(protocol)):
        yield Check("Protocol", "bad", str(problem))
    elif protocol:
        yield Check("Protocol", "good", f"The rig has every channel of '{protocol.title}'.")


def check_sound(rig: Rig) -> Check:
    """Plays three beeps."""
    clock = RealClock()
    played: list[Event] = []
    try:
        with closing(SoundCard(rig.sound.device, clock)) as card:
            card.post = played.append
            beep, start = sound_effects()["beat"].at_rate(card.mixer.rate).samples, clock.now()
            for delay in _BEEPS:
                card.mixer.play(Sound("beat", beep, start + delay))
            while len(played) < len(_BEEPS) and clock.now() < start + 5:
                clock.wait_until(clock.now() + 0.05)
            clock.wait_until(clock.now() + 0.3)
    except UserError as error:
        # A session runs silent without a card, unless the rig names one.
        return Check(
            "Sound", "bad" if rig.sound.device else "fair", f"No cue will be heard: {error}"
        )
    if len(played) < len(_BEEPS):
        return Check("Sound", "bad", f"'{card.name}' does not play. Replug it.")
    return Check("Sound", "good", f"Three beeps went to '{card.name}'. Ask if they were heard.")


def check_vibrator(rig: Rig) -> Check:
    """Vibrates for a second, so warn whoever wears it."""
    spec = rig.vibrator
    if spec is None or spec.kind == "simulated":
        return Check("Vibrator", "fair", "The rig has no real vibrator, so nothing will be felt.")
    frequency = _USUAL_VIBRATION
    if spec.frequency_problem(frequency):
        frequency = min(spec.calibration.values())
    try:
        run_burst(spec, frequency, min(1.0, spec.longest_burst))
    except UserError as error:
        return Check("Vibrator", "bad", str(error))
    return Check("Vibrator", "good", f"It ran at {frequency:g} Hz. Ask if that was felt.")


def check_headset(rig: Rig, display: str = "") -> Check:
    """Through that display's runtime or, if it has none, through the first that finds a headset."""
    if display in RUNTIMES:
        return _try_runtime(rig, display)
    failures = []
    for check in check_runtimes(rig):
        if check.grade != "bad":
            return check
        failures.append(check.text)
    return Check("Headset", "bad", "\n".join(failures))


def check_runtimes(rig: Rig) -> Iterator[Check]:
    return (_try_runtime(rig, display) for display in RUNTIMES)


def _try_runtime(rig: Rig, display: str) -> Check:
    """Starts it if it is not running. Nothing is drawn."""
    name = DISPLAY_KINDS[display].title
    if headset_is_in_use():
        return Check(name, "fair", "A session is using the headset.")
    try:
        runtime = resolved(RUNTIMES[display])(RealClock(), wear_sensor=rig.headset.wear_sensor)
        with closing(runtime):
            ready, text = runtime.try_out()
    except UserError as error:
        return Check(name, "bad", str(error))
    return Check(name, "good" if ready else "fair", text)


def check_disk(data: Path) -> Check:
    try:
        free = free_space(data)
    except UserError as error:
        return Check("Disk", "bad", str(error))
    found = f"{free / 1e9:.1f} GB are free for {data}."
    if free >= _ONE_HOUR:
        return Check("Disk", "good", found)
    advice = f"An hour at 80 channels takes {_ONE_HOUR / 1e9:g} GB. Free some space."
    return Check("Disk", "bad" if free < LEAST_ROOM else "fair", f"{found} {advice}")
