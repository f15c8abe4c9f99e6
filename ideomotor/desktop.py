"""What the shortcut starts: the console, for someone who does not read its window."""

import ctypes
import sys

from foundation.errors import UserError
from ideomotor.commands.sessions import console
from ideomotor.logs import keep_crash
from ideomotor.terminal import speak_utf8, tell

_ERROR_IN_FRONT = 0x10 | 0x10000


def main() -> None:
    speak_utf8()
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleTitleW("Ideomotor: closing this window ends the console")
    try:
        console()
    except UserError as error:
        _alert(str(error))
    except Exception as error:
        _alert(f"The console failed: {error!r}.{keep_crash()}")


def _alert(message: str) -> None:
    """It waits, since the window closes with the process."""
    tell(message)
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, message, "Ideomotor", _ERROR_IN_FRONT)
    else:
        sys.stdin.readline()
    sys.exit(2)


if __name__ == "__main__":
    main()
