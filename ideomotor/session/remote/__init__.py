"""A session in a process of its own, which outlives whoever started it.

    session = start_session(Request("basketball", "P007", rig="lsl", display="vr", data=data))
    session.status()              # a Status; cheap enough to ask five times a second
    session.picture()             # JPEG bytes of what the patient sees, or None
    session.send(Command.PAUSE)   # RESUME, SKIP, REPEAT, RECENTRE, EASIER, HARDER, END_BREAK, STOP
    session.send(Note("Looked tired"))
    find_sessions(data)           # after a reload or a restart: all that are not dismissed

Once `status().over`: `store_answers(status.folder, {...}, comfort=8)`, then the report, then
`session.dismiss()`.

To go on with an interrupted session, start `Request("", "P007", resume=True, data=data)`;
`session_to_resume(patient)` says beforehand whether that can be done.

The two sides share only private files in the data folder's `.live`; see `mailbox`.
"""
