"""Commands that run one device by itself."""

import contextlib
from pathlib import Path
from typing import Annotated

import typer

from foundation.errors import UserError
from ideomotor.commands.options import Channels, Rate, Unit, channel_names
from ideomotor.terminal import tell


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
