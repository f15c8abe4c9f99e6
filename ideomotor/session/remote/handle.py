"""The console's side: starting a session's process, and finding it again."""

import secrets
import shutil
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from filelock import FileLock

from foundation.errors import UserError, explaining
from foundation.events import Note
from foundation.folders import data_folder, make_private
from game.controls import Command
from ideomotor.logs import add_to_log
from ideomotor.session.attending.questions import answers_from
from ideomotor.session.locks import is_held, refuse_if_busy
from ideomotor.session.planning.request import Request
from ideomotor.session.remote.mailbox import REQUEST, Mailbox
from ideomotor.session.remote.status import Status

_LIVE = ".live"
_HOST = f"{__package__}.host"
_TO_COME_ALIVE = 120.0  # seconds that a new process gets to take its lock


class RemoteSession:
    """It holds no state that matters, so any number of them may watch one session."""

    def __init__(self, folder: Path) -> None:
        self.id = folder.name  # letters, digits and '-'
        self._mailbox = Mailbox(folder)
        self._last = Status()
        self.log = self._mailbox.log

    def status(self) -> Status:
        """Never waits for the session. One whose process has died is 'failed'."""
        alive = self._last.over or self._is_alive()  # first, or an orderly end could look like that
        self._last = self._mailbox.status() or self._last
        if alive or self._last.over:
            return self._last
        kept = " All that was recorded is kept." if self._last.folder else ""
        reason = f"The session's process ended unexpectedly.{kept}"
        return replace(self._last, state="failed", reason=reason, remedy="")

    def picture(self) -> bytes | None:
        """A JPEG of 480 by 270, renewed twice a second. None with the display 'none'."""
        return self._mailbox.picture()

    def send(self, command: Command | Note) -> None:
        """It takes effect within about 0.1 s, or at the start if the session is still starting."""
        self._mailbox.send(command)

    def dismiss(self) -> None:
        """Forget a session that is over. Its own folder stays."""
        if not self.status().over:
            raise UserError("This session is still running. Stop it first.")
        with suppress(OSError):
            if logged := self.log.read_text("utf-8", "replace"):
                add_to_log(self._mailbox.folder.parents[1], "sessions", logged)
        # Windows keeps the log for as long as the process is on its way out.
        with suppress(OSError):
            (self._mailbox.folder / REQUEST).unlink()
        shutil.rmtree(self._mailbox.folder, ignore_errors=True)

    def _is_alive(self) -> bool:
        try:
            waiting = time.time() - self._mailbox.launching.stat().st_mtime
        except OSError:
            return is_held(self._mailbox.lock)
        return waiting < _TO_COME_ALIVE


def start_session(request: Request) -> RemoteSession:
    """Returns at once, with the session 'starting'.

    A mistake in the request, or a patient or rig that is busy, raises UserError. What shows only
    when devices are opened, such as an absent amplifier, makes the status 'failed'.
    """
    data = (request.data or data_folder()).absolute()
    request = replace(request, data=data)
    plan = request.plan()
    answers_from(plan.protocol.model_dump(mode="json"), request.answers)
    refuse_if_busy(plan.claims)
    with explaining(f"Cannot start a session in {data}"):
        make_private(data, data / _LIVE)
        with FileLock(data / _LIVE / "start.lock"):
            _refuse_a_second_click(data, plan.patient.id)
            folder = data / _LIVE / f"{datetime.now():%Y%m%d-%H%M%S-%f}-{secrets.token_hex(3)}"
            make_private(folder)
            mailbox = Mailbox(folder)
            mailbox.launching.touch()
            mailbox.create(request, Status(patient=plan.patient.id, title=plan.protocol.title))
            _launch(mailbox)
    return RemoteSession(folder)


def find_sessions(data: Path) -> list[RemoteSession]:
    """Those that run, and those that are over and not yet dismissed. Oldest first."""
    return [RemoteSession(path.parent) for path in sorted((data / _LIVE).glob(f"*/{REQUEST}"))]


def _refuse_a_second_click(data: Path, patient: str) -> None:
    for status in (session.status() for session in find_sessions(data)):
        if status.patient == patient and not status.over:
            raise UserError(f"Patient {patient} is in another session. Stop that one first.")


def _launch(mailbox: Mailbox) -> None:
    # In a group of its own, it hears neither the console's Ctrl-C nor its terminal closing.
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    try:
        with mailbox.log.open("wb") as log:
            process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-Xutf8",
                    "-Xfaulthandler",
                    "-m",
                    _HOST,
                    str(mailbox.folder),
                ],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                creationflags=flags,
            )
    except OSError:
        shutil.rmtree(mailbox.folder, ignore_errors=True)
        raise

    def reap() -> None:
        process.wait()
        mailbox.launching.unlink(missing_ok=True)

    threading.Thread(target=reap, name="session reaper", daemon=True).start()
