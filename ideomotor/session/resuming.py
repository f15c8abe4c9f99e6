"""Going on with an interrupted session, in its own folder and its own recording.

The recording is played through a new engine, which so knows again all that it knew: the
assessment and calibration, even half-done ones, the decoder and the thresholds.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from bci.earlier_sessions import take_back
from bci.engine import Engine
from bci.setup import Setup
from foundation.errors import UserError, explaining
from foundation.events import (
    End,
    Event,
    Feedback,
    Interruption,
    Opening,
    Pause,
    Result,
    Resume,
    Skip,
    TrialCue,
    Unscorable,
    of_kind,
)
from foundation.signals import Chunk, Origin, Stream
from game.directing.playhead import Bookmark
from records.patients import Patient
from records.recorder import Extents, Recorder, reopen, sound_length
from records.sessions import Session, open_session, sessions_of
from records.xdf.decoding import read_in_order

_LONGEST_INTERRUPTION = timedelta(hours=12)
_REASON = "the session was interrupted"
_BOOKMARKED = TrialCue | Skip | Result | Feedback | Pause | Resume | End


def session_to_resume(patient: Patient) -> Session:
    """The patient's latest, or UserError with why that cannot go on. It reads no recording."""
    latest = next(sessions_of(patient, lambda _: None), None)
    if latest is None:
        raise UserError(f"Patient {patient.id} has no session to resume.")
    session = open_session(latest.folder)
    which = f"Patient {patient.id}'s latest session, {session.folder.name},"
    if session.details["status"] == "completed":
        raise UserError(f"{which} is complete. Start a new one.")
    rig, origin = session.details["rig"], session.details["origin"]
    if "replay" in rig or ("source" in rig and origin == "replayed"):
        raise UserError(f"{which} is a replay, which runs from its first sample. Start it again.")
    silent_since = datetime.fromtimestamp(session.recording.stat().st_mtime)
    if datetime.now() - silent_since > _LONGEST_INTERRUPTION:
        raise UserError(
            f"{which} ended over 12 hours ago, and its electrodes will have moved. Start a new one."
        )
    return session


class Interrupted:
    """Reads the recording. Nothing is changed until `go_on`."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._size = session.recording.stat().st_size
        self._streams: list[Stream] = []
        self._extents = Extents()
        self._events: list[Event] = []
        self._unwritten: list[Event] = []  # what the engine found, and the crash kept off the disk
        items = read_in_order(session.recording)
        while isinstance(first := next(items, None), Stream):
            self._streams.append(first)
        if not isinstance(first, Event) or not isinstance(first.what, Opening):
            raise UserError(f"{session.recording} is damaged: its first part is missing.")
        self.setup, self.zero = Setup.from_event(first), first.time
        self.engine, self.last_time, count = Engine(self.setup), first.time, 1
        for item in items:
            assert not isinstance(item, Stream)
            self._meet(item)
            count += 1
        self._length = sound_length(session.recording, count)
        if doubts := of_kind(self.engine.outcomes, Unscorable):
            raise UserError(f"That session cannot be resumed. {doubts[0].text}")
        self._interrupt()

    @property
    def bookmark(self) -> Bookmark:
        return Bookmark.after([*self._events, *self._unwritten], len(self.engine.outcomes))

    def require_the_same(self, streams: Sequence[Stream], origin: Origin) -> None:
        if (list(streams), origin) != (self._streams, self.setup.origin):
            before = "; ".join(
                f"'{s.name}' with {len(s.channels)} channels at {s.sfreq:g} Hz"
                for s in self._streams
            )
            raise UserError(
                f"The session recorded {self.setup.origin} data from {before}, and the source "
                "differs now. Set it up as it was, with the same names, or start a new session."
            )

    def go_on(self, equipment: dict[str, Any]) -> Recorder:
        session, unwritten = self.session, self._unwritten
        if session.recording.stat().st_size != self._size:
            raise UserError("That session has gone on meanwhile. Try again.")
        results = of_kind(self._events, Result)
        now = datetime.now().astimezone().isoformat(timespec="milliseconds")
        resumed = [*session.details.get("resumed", []), {"at": now, **equipment}]
        with explaining(f"Cannot write to {session.folder}"):
            was_closed = session.details["status"] != "running"
            session.update(status="running", reason="", resumed=resumed)
            take_back(session)
            reopen(session.folder, self._length, results, was_closed=was_closed)
            recorder = Recorder(session.folder, self._extents)
        for event in unwritten:
            recorder.write(event)
        return recorder

    def _meet(self, item: Chunk | Event) -> None:
        self._extents.add(item)
        if isinstance(item, Chunk):
            self.last_time = max(self.last_time, float(item.stamps[-1]) + item.clock_offset)
        else:
            self.last_time = max(self.last_time, item.time)
            if isinstance(item.what, _BOOKMARKED):
                self._events.append(item)
            if self._unwritten and type(item.what) is type(self._unwritten[0].what):
                del self._unwritten[0]
                return
        self._unwritten = list(self.engine.feed(item))

    def _interrupt(self) -> None:
        states = [type(e.what) for e in self._events if isinstance(e.what, Pause | Resume | End)]
        for kind in (Interruption,) if states[-1:] == [Pause] else (Interruption, Pause):
            event = Event(self.last_time, kind(_REASON, ""))
            self._unwritten += [event, *self.engine.feed(event)]
