"""The lines between the host and the motor's board. docs/setup/vibrator.md describes them."""

import re
from binascii import crc_hqx
from dataclasses import dataclass

VERSION = 1
BAUD = 115_200
HIGHEST_NUMBER = 65_535

_REPLY = re.compile(rb"((\d{1,5}) ([A-Z]+) (\d{1,10}) (\w+))\*([0-9A-F]{4})\r?")
_LONGEST_LINE = 64


@dataclass(frozen=True)
class Reply:
    number: int  # of its command; 0 if it answers none
    word: str
    millis: int  # on the board's clock, which wraps
    detail: str


def encode(*fields: int | str) -> bytes:
    text = " ".join(map(str, fields)).encode("ascii")
    return b"%s*%04X\n" % (text, crc_hqx(text, 0xFFFF))


class ReplyReader:
    """Takes bytes in pieces of any size, and drops every line that is not sound."""

    def __init__(self) -> None:
        self._partial = b""

    def feed(self, received: bytes) -> list[Reply]:
        *lines, partial = (self._partial + received).split(b"\n")
        self._partial = partial[:_LONGEST_LINE]
        return [
            Reply(int(match[2]), match[3].decode(), int(match[4]), match[5].decode())
            for match in map(_REPLY.fullmatch, lines)
            if match and crc_hqx(match[1], 0xFFFF) == int(match[6], 16)
        ]
