"""What the therapist can tell a running session, from any thread."""

import queue
import sys
import threading
import unicodedata
from enum import Enum

from foundation.events import Note


class Command(Enum):
    PAUSE = "pause"
    RESUME = "resume"
    PAUSE_OR_RESUME = "pause or resume"
    RECENTRE = "recentre"
    END_BREAK = "end the break"
    SKIP = "skip"
    REPEAT = "repeat"
    EASIER = "easier"
    HARDER = "harder"
    STOP = "stop"


class Controls:
    def __init__(self) -> None:
        self.attended = False  # whether anyone is able to answer a wait
        self._commands: queue.SimpleQueue[Command | Note] = queue.SimpleQueue()

    def send(self, command: Command | Note) -> None:
        self._commands.put(command)

    def take(self) -> list[Command | Note]:
        return [self._commands.get() for _ in range(self._commands.qsize())]


# The same in a window and in the terminal.
LETTERS = {
    "p": Command.PAUSE,
    "r": Command.RESUME,
    "e": Command.END_BREAK,
    "n": Command.SKIP,
    "a": Command.REPEAT,
    "l": Command.EASIER,
    "h": Command.HARDER,
}
_TYPED = LETTERS | {"s": Command.STOP}


class TerminalKeys:
    """Lines typed in the terminal, for the displays that have no window."""

    HELP = "Type p to pause, r to resume, e to end a break or s to stop, then Enter."

    def __init__(self, controls: Controls) -> None:
        self._controls = controls
        self._closing = threading.Event()
        controls.attended = True
        self._thread = threading.Thread(target=self._run, name="terminal keys", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(timeout=0.5)

    def _run(self) -> None:
        # Polled, because a blocked read would swallow the answer to a later question.
        while not self._closing.wait(0.05):
            typed = sys.stdin.readline() if _typing() else ""
            # A Chinese input method may give the letter in its full-width form.
            if command := _TYPED.get(unicodedata.normalize("NFKC", typed).strip().casefold()[:1]):
                self._controls.send(command)


def _typing() -> bool:
    if sys.platform == "win32":
        import msvcrt

        return bool(msvcrt.kbhit())
    import select

    return bool(select.select([sys.stdin], [], [], 0)[0])
