"""An eccentric motor on a microcontroller, driven from a thread of its own."""

import threading
from dataclasses import replace

from devices.serial_ports import doze
from devices.vibrators.board import HEARTBEAT, Board, Reply
from devices.vibrators.schedule import End, Skip, Start
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import NO_ANSWER, Vibrator
from foundation.clock import Clock

_FIRST_PATIENCE = 3.0  # seconds; some boards restart when their port is opened
_PATIENCE = 1.0
_RETRY_EVERY = 0.25
_BACK_TO_BACK = 0.001


class MotorVibrator(Vibrator):
    def __init__(self, spec: VibratorSpec, clock: Clock) -> None:
        super().__init__(spec, clock)
        self._unacknowledged: dict[int, Start] = {}
        self._running: Start | None = None  # as it was planned
        self._wake = threading.Event()
        self._thread = threading.Thread(
            target=self._run, args=[self._open()], name="vibrator", daemon=True
        )
        self._thread.start()

    def vibrate(self, frequency: float, duration: float, due: float) -> None:
        super().vibrate(frequency, duration, due)
        self._wake.set()

    def stop(self) -> None:
        super().stop()
        self._wake.set()

    def _let_go(self) -> None:
        self._wake.set()
        self._thread.join(_FIRST_PATIENCE + _PATIENCE)

    def _open(self) -> Board:
        return Board(str(self._spec.port), self._clock, patience=_FIRST_PATIENCE)

    def _run(self, board: Board | None) -> None:
        try:
            while board:
                self.fault = ""
                try:
                    self._drive(board)
                    return
                except OSError:
                    self.fault = NO_ANSWER
                finally:
                    board.close()
                self._give_up_bursts()
                board = self._reconnect(self._open, _RETRY_EVERY)
        except BaseException:
            self.fault = "the vibrator's driver has failed; stop the session, and resume it"
            raise

    def _drive(self, board: Board) -> None:
        while not self._leaving.is_set():
            self._send_what_is_due(board)
            if self._clock.now() >= board.last_sent + HEARTBEAT:
                board.send("PING")
            if board.waiting_since <= self._clock.now():
                self._listen(board)
            else:
                next_line = min(self._schedule.next_start, board.last_sent + HEARTBEAT)
                doze(self._wake, next_line - self._clock.now())
        last = board.send("OFF")
        while board.awaits(last):
            self._listen(board)

    def _send_what_is_due(self, board: Board) -> None:
        now = self._clock.now()
        for change in self._schedule.advance(now, now):
            if isinstance(change, Start):
                permille = round(1000 * self._spec.duty_for(change.burst.frequency))
                millis = round(1000 * change.burst.duration)
                self._unacknowledged[board.send("ON", permille, millis)] = change
            elif isinstance(change, Skip):
                self._report(change)
            elif change.reason == "stopped":  # any other end is the board's own business
                board.send("OFF")

    def _listen(self, board: Board) -> None:
        now = self._clock.now()  # before reading, so that our own delay is not held against it
        replies = board.receive()
        for reply in replies:
            self._take(reply, board.time_of(reply))
        if not replies and now - board.waiting_since > _PATIENCE:
            raise TimeoutError
        if not all(map(board.awaits, self._unacknowledged)):
            raise ConnectionError("a burst was not acknowledged")

    def _take(self, reply: Reply, time: float) -> None:
        if reply.word == "REFUSED" and reply.detail != "limit":
            raise ConnectionError("the board has restarted")
        start = self._unacknowledged.pop(reply.number, None)
        if reply.word == "END":
            self._ended(time, reply.detail)
        elif start and reply.word == "REFUSED":
            self._report(Skip(time, start.burst, "limit"))
        elif start:
            gapless = self._running and start.time >= self._running.end - _BACK_TO_BACK
            self._ended(time, "done" if gapless else "replaced")
            self._running = start
            self._report(replace(start, time=time))
        elif reply.detail == "0":
            self._ended(time, "fault")  # it is still, and its notice was lost

    def _ended(self, time: float, reason: str) -> None:
        if running := self._running:
            self._running = None
            self._report(End(time, running.ending if reason == "done" else reason))

    def _give_up_bursts(self) -> None:
        now = self._clock.now()
        if self._running:
            self._ended(min(now, self._running.end), "fault")
        for start in self._unacknowledged.values():
            self._report(Skip(now, start.burst, "fault"))
        self._unacknowledged.clear()


connect = MotorVibrator
