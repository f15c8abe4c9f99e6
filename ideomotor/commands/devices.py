"""Commands that try the equipment without a session."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from foundation.errors import UserError
from ideomotor.commands.options import Channels, DataFolder, Overrides, Rate, Unit, channel_names
from ideomotor.terminal import printable, tell

_MARKS = {"good": "ok", "fair": "note", "bad": "PROBLEM"}


def doctor(
    rig: Annotated[
        str | None, typer.Option(help="Also checks its signals, and runs its vibrator for 1 s.")
    ] = None,
    protocol: Annotated[str | None, typer.Option(help="Checks that it fits the rig.")] = None,
    overrides: Overrides = None,
    data: DataFolder = None,
) -> None:
    """Check streams, electrodes, sound, vibrator, headset and disk before a session."""
    from devices.rig import load_rig
    from foundation.folders import data_folder
    from foundation.settings.library import split_overrides
    from ideomotor.readiness import checks
    from protocols.loading import load_protocol

    for_protocol, for_rig = split_overrides(overrides)
    if (protocol or for_rig) and not rig:
        raise UserError("Say which rig to check: --rig RIG.")
    if for_protocol and not protocol:
        raise UserError("--set changes a protocol, or with 'rig.' a rig. Add --protocol.")
    chosen = load_rig(rig or "lsl", for_rig)
    wanted = load_protocol(protocol, for_protocol) if protocol else None

    def findings() -> Iterator[checks.Check]:
        yield from checks.check_streams(chosen)
        if rig:
            yield from checks.check_signals(chosen, wanted)
        # Before the sound, whose default output a runtime changes. A session can do without one.
        for headset in checks.check_runtimes(chosen):
            yield replace(headset, grade="fair") if headset.grade == "bad" else headset
        yield checks.check_sound(chosen)
        if chosen.vibrator:
            yield checks.check_vibrator(chosen)
        yield checks.check_disk(data or data_folder())

    problems = 0
    for check in findings():
        print(printable(f"{_MARKS[check.grade]:8}{check.name}: {check.text}"), flush=True)
        problems += check.grade == "bad"
    if problems:
        raise typer.Exit(1)


def stream(
    file: Annotated[Path, typer.Argument(help="A recording, or a session's folder.")],
    name: Annotated[str, typer.Option(help="The stream's name.")] = "ideomotor-replay",
    wait: Annotated[bool, typer.Option(help="Starts only when a program listens.")] = True,
    loop: Annotated[bool, typer.Option("--loop", help="Starts again at the end.")] = False,
    unit: Unit = None,
    rate: Rate = None,
    channels: Channels = None,
) -> None:
    """Serve a recording over LSL on this machine, as an amplifier would."""
    from devices.amplifiers.lsl_outlet import serve
    from records.readers.load import load_recording

    if not name.strip():
        raise UserError("--name is empty. Give the stream a name.")
    recording = load_recording(file, unit=unit, sfreq=rate, channels=channel_names(channels))
    for note in recording.notes:
        tell(note)
    with contextlib.suppress(KeyboardInterrupt):
        serve(recording, name=name, wait=wait, loop=loop, tell=tell)


def vibrate(
    port: Annotated[str, typer.Argument(help="Such as COM3 or /dev/ttyACM0.")],
    duty: Annotated[str, typer.Argument(help="Such as 40%.")],
    seconds: float = 5.0,
) -> None:
    """Run the vibrator's motor at one duty, to measure a line of its calibration."""
    from devices.vibrators.calibration import run_motor
    from foundation.settings.units import share

    try:
        fraction = share(duty)
    except ValueError as error:
        raise UserError(f"The duty: {error}") from None
    run_motor(port, fraction, seconds)
