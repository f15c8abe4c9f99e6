"""One connection to one LSL outlet. It is never reopened: a new one takes its place."""

import contextlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foundation.clock import Clock
from foundation.errors import UserError
from foundation.lsl import CHANNEL_FORMATS, load_lsl
from foundation.signals import Chunk, Floats

_PULL_SIZE = 1024
_OFFSET_EVERY = 5.0  # seconds
# The newest sample that has just arrived is never this old, or this far ahead, on a sound clock.
_TOO_OLD, _TOO_NEW = 1.0, -0.25
_BETWEEN_BURSTS = 0.15  # seconds without a stamp, after which a burst may be on its way in
_REST_OF_BURST = (0.01,) * 5  # waits for it


class Inlet:
    def __init__(self, info: Any, timeout: float) -> None:
        lsl = load_lsl()
        self.name: str = info.name()
        self.uid: str = info.uid()
        self.lost = False
        self._timeout = timeout
        self._lost, self._late = lsl.util.LostError, lsl.util.TimeoutError
        # With recover=True, a dead stream hangs calls instead of raising.
        self._inlet = lsl.StreamInlet(info, recover=False)
        try:
            self.info = self._inlet.info(timeout=timeout)
            self._offset: float = self._inlet.time_correction(timeout=timeout)
        except (self._lost, self._late):
            raise no_answer(self.name, "does not answer") from None
        # `ideomotor stream` says what it serves, so that it is never taken for a patient.
        self.origin: str = self.info.desc().child("ideomotor").child_value("origin")
        self._offset_due = self._own_clock = 0.0
        self._newest = -math.inf
        self._old_since: float | None = -math.inf  # so that a wrong clock is met at once
        dtype = CHANNEL_FORMATS.get(info.channel_format(), "float32")
        self._buffer = np.empty((_PULL_SIZE, info.channel_count()), dtype)

    @property
    def has_samples(self) -> bool:
        return bool(self._inlet.samples_available())

    def open(self) -> None:
        try:
            self._inlet.open_stream(timeout=self._timeout)
        except (self._lost, self._late):
            raise no_answer(self.name, "does not answer") from None

    def drain(self, index: int, clock: Clock, notes: list[str]) -> Chunk | None:
        """All that has arrived, as the stream of that index."""
        parts: list[tuple[NDArray[Any], Floats]] = []
        try:
            self._refresh_offset(clock.now())
            self._pull(parts)
            if parts and parts[0][1][0] - self._newest > _BETWEEN_BURSTS:
                # Only a whole burst can be told from a loss.
                for wait in _REST_OF_BURST:
                    clock.wait_until(clock.now() + wait)
                    if not self._pull(parts):
                        break
        except self._lost:
            self.lost = True
        if not parts:
            return None
        samples, stamps = (np.concatenate(part) for part in zip(*parts, strict=True))
        self._newest = float(stamps[-1])
        self._check_clock(clock.now() - clock.ahead_of_lsl, notes)
        return Chunk(index, samples, stamps, self._offset + self._own_clock + clock.ahead_of_lsl)

    def close(self) -> None:
        self._inlet.close_stream()

    def _refresh_offset(self, now: float) -> None:
        if now >= self._offset_due:
            self._offset_due = now + _OFFSET_EVERY
            with contextlib.suppress(self._late):  # the last estimate stands
                self._offset = self._inlet.time_correction(timeout=0.0)

    def _pull(self, parts: list[tuple[NDArray[Any], Floats]]) -> bool:
        before, full = len(parts), True
        while full:
            samples, stamps = self._inlet.pull_chunk(
                timeout=0.0, max_samples=_PULL_SIZE, dest_obj=self._buffer, as_numpy=True
            )
            if len(stamps):
                parts.append((samples.copy(), stamps.copy()))
            full = len(stamps) == _PULL_SIZE
        return len(parts) > before

    def _check_clock(self, now: float, notes: list[str]) -> None:
        """Some sources stamp with a clock of their own, and clocks jump."""
        age = now - (self._newest + self._offset + self._own_clock)
        if _TOO_NEW <= age <= _TOO_OLD:
            self._old_since = None
            return
        if self._old_since is None:
            self._old_since = now
        # Old samples may only be a backlog, which clears by itself.
        if age < 0 or now - self._old_since > _TOO_OLD:
            self._own_clock += age
            self._old_since = None
            notes.append(
                f"The timestamps of '{self.name}' are {abs(age):.1f} s "
                f"{'behind' if age > 0 else 'ahead of'} this computer's clock. They were moved to "
                "their time of arrival, so the device's own delay is not accounted for."
            )


def no_answer(name: str, what: str) -> UserError:
    return UserError(
        f"The LSL stream '{name}' is listed but {what}. Check that the amplifier is switched on "
        "and acquiring, or restart its LSL program."
    )
