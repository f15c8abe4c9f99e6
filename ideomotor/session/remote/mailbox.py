"""The files through which a session and its console talk.

The status and the picture are overwritten in place, with a checksum. That needs no rename, which
Windows refuses while a reader has the file open, and no free space once the disk is full.
"""

import json
import struct
import time
import zlib
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from foundation.errors import UserError, explaining
from foundation.events import Note
from foundation.text_files import read_versioned_json, write_json
from game.controls import Command
from ideomotor.session.planning.request import Request
from ideomotor.session.remote.status import Status

FORMAT = 1
REQUEST = "request.json"  # a folder without it holds no session
LONGEST_NOTE = 10_000  # characters
_HEADER = struct.Struct("<II")  # length and checksum
_ROOM = 128 * 1024  # bytes set aside for each
_REQUEST, _STATUS = TypeAdapter(Request), TypeAdapter(Status)


class Mailbox:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.lock = folder / "alive.lock"  # held by the session's process
        self.launching = folder / "launching"  # there until that process has the lock
        self.log = folder / "log.txt"
        self._commands = folder / "commands.jsonl"
        self._commands_read = 0

    def create(self, request: Request, status: Status) -> None:
        for name in ("status", "picture"):
            (self.folder / name).write_bytes(bytes(_ROOM))
        self._commands.write_bytes(b"\n")
        self.put_status(status)
        asked = _REQUEST.dump_python(request, mode="json")
        write_json(self.folder / REQUEST, {"format": FORMAT, "request": asked})

    def request(self) -> Request:
        stored = read_versioned_json(self.folder / REQUEST, newest=FORMAT)
        return _REQUEST.validate_python(stored["request"])

    def put_status(self, status: Status) -> None:
        self._put("status", _STATUS.dump_json(status))

    def status(self) -> Status | None:
        content = self._get("status")
        return _STATUS.validate_json(content) if content else None

    def put_picture(self, jpeg: bytes) -> None:
        self._put("picture", jpeg)

    def picture(self) -> bytes | None:
        return self._get("picture")

    def send(self, command: Command | Note) -> None:
        if isinstance(command, Note) and len(command.text) > LONGEST_NOTE:
            raise UserError(f"A note holds up to {LONGEST_NOTE:,} characters. Split it.")
        line: dict[str, Any] = (
            {"note": command.text.encode(errors="replace").decode()}
            if isinstance(command, Note)
            else {"command": command.value}
        )
        unreachable = explaining("The session cannot be reached", "Use the keys in its window.")
        with unreachable, self._commands.open("ab", buffering=0) as file:
            file.write(b"\n%s\n" % json.dumps(line).encode())  # also ends a torn line

    def new_commands(self) -> list[Command | Note]:
        with self._commands.open("rb") as file:
            file.seek(self._commands_read)
            whole, end, _ = file.read().rpartition(b"\n")
        self._commands_read += len(whole + end)
        return [command for line in whole.split(b"\n") if (command := _command(line))]

    def _put(self, name: str, content: bytes) -> None:
        with (self.folder / name).open("r+b") as file:
            file.write(_HEADER.pack(len(content), zlib.crc32(content)) + content)

    def _get(self, name: str) -> bytes | None:
        for _ in range(5):  # a read may meet a write
            try:
                stored = (self.folder / name).read_bytes()
                length, checksum = _HEADER.unpack_from(stored)
            except (OSError, struct.error):
                return None
            content = stored[_HEADER.size : _HEADER.size + length]
            if zlib.crc32(content) == checksum:
                return content or None
            time.sleep(0.002)
        return None


def _command(line: bytes) -> Command | Note | None:
    try:
        found = json.loads(line)
        return Note(str(found["note"])) if "note" in found else Command(found["command"])
    except (ValueError, KeyError, TypeError):
        return None
