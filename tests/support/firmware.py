"""The vibrator's firmware, compiled here and running behind a pseudo-terminal."""

import os
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import devices
from tests.support.sessions import needs

FIRMWARE = Path(devices.__file__).parent / "firmware" / "vibrator"
STRICT = ("-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror")
CALIBRATION = {"20%": "60 Hz", "40%": "100 Hz", "80%": "200 Hz"}  # made up

needs_firmware = needs("gcc")


def compile_with_core(target, *arguments):
    core = FIRMWARE / "vibrator_core.c"
    command = ["gcc", "-std=c99", *STRICT, f"-I{FIRMWARE}", core, *arguments, "-o", target]
    subprocess.run(command, check=True)
    return target


@dataclass(frozen=True)
class Switch:
    time: float  # seconds, counted by the board's milliseconds; comparable with RealClock's
    duty: float  # 0 is off
    silent_for: float  # since the board last heard a byte


class EmulatedBoard:
    def __init__(self, folder, first_millis):
        self.port = str(folder / "port")
        self._log = folder / "log"
        self._log.touch()
        program = compile_with_core(folder / "board", Path(__file__).with_name("firmware_board.c"))
        self._command = [program, self._log, str(first_millis)]
        self._process = None

    @property
    def rig_section(self):
        return {"kind": "motor", "port": self.port, "calibration": CALIBRATION}

    def switches(self):
        rows = (line.split() for line in self._log.read_text().split("\n")[:-1])
        return [Switch(*(int(thousandths) / 1000 for thousandths in row)) for row in rows]

    def spans(self):
        """(on, off) of each finished stretch of vibration."""
        spans, since = [], None
        for switch in self.switches():
            if since is None and switch.duty:
                since = switch.time
            elif since is not None and not switch.duty:
                spans.append((since, switch.time))
                since = None
        return spans

    @property
    def on(self):
        return any(switch.duty for switch in self.switches()[-1:])

    def plug_in(self):
        self._board_end, self._host_end = open_terminal(self.port)
        self._power_up()

    def restart(self):
        """As after a dip in its supply, behind a USB adapter that stays."""
        self._power_down()
        self._power_up()

    def unplug(self):
        if self._process:
            self._power_down()
            Path(self.port).unlink()
            os.close(self._board_end)
            os.close(self._host_end)

    @contextmanager
    def frozen(self):
        self._process.send_signal(signal.SIGSTOP)
        yield
        self._process.send_signal(signal.SIGCONT)

    def _power_up(self):
        self._process = subprocess.Popen(
            self._command, stdin=self._board_end, stdout=self._board_end
        )

    def _power_down(self):
        self._process.kill()
        self._process.wait()
        self._process = None
        if self.on:
            with self._log.open("a") as log:
                log.write(f"{round(1000 * time.monotonic())} 0 0\n")


def open_terminal(link):
    """Both ends of a pseudo-terminal that `link` names, as a device's name outlasts a replug."""
    import tty  # absent on Windows

    device_end, host_end = os.openpty()
    tty.setraw(host_end)
    Path(link).symlink_to(os.ttyname(host_end))
    return device_end, host_end


@contextmanager
def emulated_board(first_millis=0):
    """Gives `.port`, a `.rig_section` for it, and what the motor did: `.spans()`, `.switches()`."""
    with tempfile.TemporaryDirectory() as folder:
        board = EmulatedBoard(Path(folder), first_millis)
        board.plug_in()
        try:
            yield board
        finally:
            board.unplug()
