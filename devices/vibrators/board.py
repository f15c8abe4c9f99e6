"""Talking to the motor's board, in the lines that docs/setup/vibrator.md describes."""

import math
import re
from binascii import crc_hqx
from collections import deque
from contextlib import suppress
from dataclasses import dataclass

from devices.serial_ports import open_port
from foundation.clock import Clock
from foundation.errors import UserError

VERSION = 1
BAUD = 115_200
HIGHEST_NUMBER = 65_535

_REPLY = re.compile(rb"((\d{1,5}) ([A-Z]+) (\d{1,10}) (\w+))\*([0-9A-F]{4})\r?")
_LONGEST_LINE = 64
HEARTBEAT = 0.05  # seconds; the board stops after five of them
_GREET_EVERY = 0.25
_EXCHANGES_KEPT = 40  # two seconds' worth, in which the clocks hardly drift
_WRAP = 2**32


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


class Board:
    """One connection, used by one thread. Its methods raise OSError once the port is gone."""

    def __init__(self, port_name: str, clock: Clock, *, patience: float) -> None:
        self._port = open_port(port_name, BAUD, device="vibrator", setting="vibrator.port")
        self._clock = clock
        self._reader = ReplyReader()
        self._number = 0
        self._unanswered: dict[int, float] = {}  # when each was sent, oldest first
        self._exchanges: deque[tuple[float, float, int]] = deque(maxlen=_EXCHANGES_KEPT)
        self.last_sent = -math.inf
        try:
            self._greet(port_name, patience)
        except BaseException:
            self._port.close()
            raise

    @property
    def waiting_since(self) -> float:
        """When the oldest unanswered command was sent; infinite if there is none."""
        return next(iter(self._unanswered.values()), math.inf)

    def send(self, *command: int | str) -> int:
        self._number = self._number % HIGHEST_NUMBER + 1
        self.last_sent = self._unanswered[self._number] = self._clock.now()
        self._port.write(encode(self._number, *command))
        return self._number

    def receive(self) -> list[Reply]:
        """Waits a few milliseconds at most."""
        received = self._port.read(1)
        if received:
            received += self._port.read(self._port.in_waiting)
        now = self._clock.now()
        replies = self._reader.feed(received)
        for reply in replies:
            if (sent := self._unanswered.get(reply.number)) is not None:
                self._exchanges.append((now - sent, (sent + now) / 2, reply.millis))
                # Answers keep their order, so those before this one are lost.
                numbers = list(self._unanswered)
                for number in numbers[: numbers.index(reply.number) + 1]:
                    del self._unanswered[number]
        return replies

    def awaits(self, number: int) -> bool:
        return number in self._unanswered

    def time_of(self, reply: Reply) -> float:
        """On the session's clock, by the quickest recent exchange, which a busy host spared."""
        _, midpoint, millis = min(self._exchanges)
        return midpoint + ((reply.millis - millis + _WRAP // 2) % _WRAP - _WRAP // 2) / 1000

    def close(self) -> None:
        with suppress(OSError):
            self.send("OFF")
        with suppress(OSError):
            self._port.close()

    def _greet(self, port_name: str, patience: float) -> None:
        deadline = self._clock.now() + patience
        with suppress(OSError):
            while self._clock.now() < deadline:
                if self._clock.now() - self.last_sent > _GREET_EVERY:
                    self._port.write(b"\n")  # ends whatever an earlier host left half said
                    self.send("HELLO", VERSION)
                for reply in self.receive():
                    if reply.word == "READY" and self._exchanges:
                        if reply.detail == str(VERSION):
                            return
                        raise UserError(
                            f"The vibrator on {port_name} speaks version {reply.detail} of the "
                            f"line protocol, and this release speaks {VERSION}. Load this "
                            "release's firmware onto it (docs/setup/motor.md)."
                        )
        raise UserError(
            f"Nothing on {port_name} answers as a vibrator. Check that the rig's vibrator.port "
            "is the board's port, and that the board runs Ideomotor's firmware "
            "(docs/setup/motor.md)."
        )
