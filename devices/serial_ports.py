"""Opening serial ports, with advice when one is absent, and waiting for the moment to write."""

import threading
import time

import serial
from serial.tools import list_ports

from foundation.errors import UserError

_READ_TIMEOUT = 0.005  # seconds
_WRITE_TIMEOUT = 0.2
_COARSE_TIMER = 0.02  # Windows times out a wait on a 16 ms tick, but sleeps precisely


def open_port(name: str, baud: int, *, device: str, setting: str) -> serial.Serial:
    """`device` is what the user calls it; `setting` is where the rig names its port."""
    try:
        return serial.Serial(
            name, baud, timeout=_READ_TIMEOUT, write_timeout=_WRITE_TIMEOUT, exclusive=True
        )
    except Exception as error:  # pyserial lets ValueError and termios.error through
        raise UserError(
            f"The {device}'s port {name} cannot be opened. {_advice(error, setting)}"
        ) from None


def _advice(error: Exception, setting: str) -> str:
    text = str(error)
    if "Permission denied" in text:
        return "You may not use it. On Linux, add your account to the group 'dialout'."
    if any(sign in text for sign in ("exclusively lock", "PermissionError", "busy")):
        return "Another program, or another device of this rig, is using it."
    ports = ", ".join(sorted(port.device for port in list_ports.comports()))
    cause = "" if "No such file" in text or "FileNotFoundError" in text else f"{text}. "
    return f"{cause}Plug it in, or correct the rig's {setting}. Ports here: {ports or 'none'}."


def doze(wake: threading.Event, longest: float) -> None:
    """Return when woken, and no later than `longest` seconds from now; maybe sooner."""
    if longest > _COARSE_TIMER:
        wake.wait(longest - _COARSE_TIMER)
    elif longest > 0:
        time.sleep(min(longest, 0.005))
    wake.clear()
