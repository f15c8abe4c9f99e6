"""A session in a process of its own, which outlives whoever started it.

    session = start_session(Request("basketball", "P007", rig="lsl", display="vr", data=data))
    session.status()              # a Status; cheap enough to ask five times a second
    session.picture()             # JPEG bytes of what the patient sees, or None
    session.send(Command.PAUSE)   # RESUME, SKIP, REPEAT, RECENTRE, EASIER, HARDER, END_BREAK, STOP
    session.note("Looked tired")
    find_sessions(data)           # after a reload or a restart: all that are not dismissed

Once `status().over`: `store_answers(status.folder, {...}, comfort=8)`, then the report, then
`session.dismiss()`.

To go on with an interrupted session, start `Request("", "P007", resume=True, data=data)`;
`session_to_resume(patient)` says beforehand whether that can be done.

The two sides share only private files in the data folder's `.live`; see `mailbox`.
"""

from game.controls import Command
from ideomotor.session.attending.questions import store_answers
from ideomotor.session.planning.request import Request
from ideomotor.session.remote.handle import RemoteSession, find_sessions, start_session
from ideomotor.session.remote.status import Message, Score, Status
from ideomotor.session.resuming import session_to_resume

__all__ = [
    "Command",
    "Message",
    "RemoteSession",
    "Request",
    "Score",
    "Status",
    "find_sessions",
    "session_to_resume",
    "start_session",
    "store_answers",
]
