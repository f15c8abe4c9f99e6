from typing import Annotated

import typer

from foundation.errors import UserError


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
