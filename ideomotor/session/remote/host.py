"""The session's side: running it, and keeping its mailbox from a thread that no frame waits for."""

import io
import itertools
import sys
import threading
from collections import deque
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from filelock import FileLock

from foundation.errors import UserError
from game.directing.director import Director
from game.displays.display import Glimpse
from ideomotor.session.attending.attendant import Attendant, sentence
from ideomotor.session.attending.questions import answers_from
from ideomotor.session.remote.mailbox import Mailbox
from ideomotor.session.remote.snapshot import snapshot
from ideomotor.session.remote.status import Message, State, Status
from ideomotor.session.running import run_session
from protocols.schema import Protocol
from records.sessions import Session

_LISTEN_EVERY = 0.05  # seconds
_TURNS_A_STATUS = 3


def host(folder: Path) -> None:
    mailbox = Mailbox(folder)
    with FileLock(mailbox.lock):
        mailbox.launching.unlink(missing_ok=True)
        console = _Console(mailbox)
        state: State = "failed"
        reason = f"Ideomotor itself failed. The details are in {mailbox.log}."
        try:
            details = run_session(console.request.plan(), console).details
            state = "failed" if details["status"] == "failed" else "ended"
            reason = details["reason"] if state == "failed" else sentence(details["reason"])
        except UserError as error:
            reason = str(error)
        finally:
            console.close(state, reason)


class _Console(Attendant):
    wants_glimpses = True

    def __init__(self, mailbox: Mailbox) -> None:
        super().__init__()
        self.controls.attended = True
        self.request = mailbox.request()
        self._mailbox = mailbox
        self._status = mailbox.status() or Status()
        self._messages: deque[Message] = deque(maxlen=100)
        self._numbers = itertools.count(1)
        self._watched: tuple[Session, Director] | None = None
        self._glimpse: Glimpse | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="mailbox", daemon=True)
        self._thread.start()

    def tell(self, message: str) -> None:
        text = message.strip().encode(errors="replace").decode()
        self._messages.append(Message(next(self._numbers), f"{datetime.now():%H:%M:%S}", text))

    def ask(self, protocol: Protocol, when: str, *, fast: bool) -> dict[str, Any]:
        """The console stores later answers itself."""
        asked = (name for name, question in protocol.questions.items() if question.when == when)
        places = {name: self.request.answers.get(name) for name in asked}
        return answers_from(protocol.model_dump(mode="json"), places)

    def watch(self, session: Session, director: Director) -> None:
        self._watched = (session, director)

    def close(self, state: State, reason: str) -> None:
        self._closing.set()
        self._thread.join()
        self._mailbox.put_status(replace(self._look(), state=state, reason=reason, remedy=""))

    def _run(self) -> None:
        turns = itertools.count()
        while not self._closing.wait(_LISTEN_EVERY):
            with suppress(OSError):  # the session matters more than its mailbox
                for command in self._mailbox.new_commands():
                    self.controls.send(command)
                if next(turns) % _TURNS_A_STATUS == 0:
                    self._mailbox.put_status(self._look())
                    self._pass_on_picture()

    def _look(self) -> Status:
        if self._watched:
            self._status = snapshot(self._status, *self._watched)
        return replace(self._status, messages=tuple(self._messages))

    def _pass_on_picture(self) -> None:
        glimpse = self._watched[1].display.glimpse if self._watched else None
        if glimpse and glimpse is not self._glimpse:
            self._glimpse, jpeg = glimpse, io.BytesIO()
            glimpse.image().save(jpeg, "JPEG", quality=80)
            self._mailbox.put_picture(jpeg.getvalue())


if __name__ == "__main__":
    host(Path(sys.argv[1]))
