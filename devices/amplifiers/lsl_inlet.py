"""A real amplifier, through LSL."""

import contextlib
import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from devices.amplifiers.lsl_discovery import describe, find_streams
from devices.amplifiers.source import SourceLostError
from devices.rig import StreamSpec
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.lsl import load_lsl
from foundation.signals import Chunk, Event, Origin

_PULL_SIZE = 1024
_OFFSET_EVERY = 5.0  # seconds
# The newest sample that has just arrived is never this old, or this far ahead, on a sound clock.
_TOO_OLD, _TOO_NEW = 1.0, -0.25


class LslSource:
    follows_a_script = False

    def __init__(
        self, specs: Mapping[str, StreamSpec], clock: Clock, *, timeout: float = 10.0
    ) -> None:
        self._clock = clock
        self._timeout = timeout
        found = find_streams(specs, timeout=timeout)
        self.notes: list[str] = []
        self._inlets = [
            _Inlet(index, info, specs[key], timeout, self.notes)
            for index, (key, info) in enumerate(found.items())
        ]
        self.streams = tuple(inlet.stream for inlet in self._inlets)
        self.identities = tuple(
            f"{i.hostname()}/{i.name()}/{i.source_id()}" for i in found.values()
        )
        self.latencies = tuple(specs[key].latency for key in found)
        # `ideomotor stream` says what it serves, so that it is never taken for a patient.
        origins = {inlet.origin for inlet in self._inlets}
        self.origin: Origin = "live"
        if origins & {"simulated", "replayed"}:
            self.origin = "simulated" if "simulated" in origins else "replayed"
        self._early: list[Chunk] = []

    def start(self) -> float:
        for inlet in self._inlets:
            inlet.open()
        deadline = time.monotonic() + self._timeout
        silent = dict(enumerate(self.streams))
        while silent:
            if time.monotonic() > deadline:
                raise _no_answer(next(iter(silent.values())).name, "sends no samples")
            time.sleep(0.005)
            self._early = self.read(self._clock.now())
            for chunk in self._early:
                silent.pop(chunk.stream, None)
        return self._clock.now()

    def read(self, now: float) -> list[Chunk]:
        chunks, self._early = self._early, []
        for inlet in self._inlets:
            try:
                chunks += inlet.drain(self._clock)
            except SourceLostError:
                if not chunks:  # else the next call raises, with these safely delivered
                    raise
        return chunks

    def follow(self, event: Event) -> None:
        pass

    def close(self) -> None:
        for inlet in self._inlets:
            inlet.close()


class _Inlet:
    def __init__(
        self, index: int, info: Any, spec: StreamSpec, timeout: float, notes: list[str]
    ) -> None:
        lsl = load_lsl()
        self._index = index
        self._timeout = timeout
        self._lost, self._late = lsl.util.LostError, lsl.util.TimeoutError
        # With recover=True, a dead stream hangs calls instead of raising.
        self._inlet = lsl.StreamInlet(info, recover=False)
        try:
            full = self._inlet.info(timeout=timeout)
            self._offset: float = self._inlet.time_correction(timeout=timeout)
        except (self._lost, self._late):
            raise _no_answer(info.name(), "does not answer") from None
        self.stream = describe(full, spec)
        self.origin = full.desc().child("ideomotor").child_value("origin")
        self._offset_due = 0.0
        self._notes = notes
        self._own_clock = 0.0
        self._old_since: float | None = -math.inf  # so that a wrong clock is met at once
        self._buffer = np.empty((_PULL_SIZE, len(self.stream.channels)), self.stream.dtype)

    def open(self) -> None:
        try:
            self._inlet.open_stream(timeout=self._timeout)
        except (self._lost, self._late):
            raise _no_answer(self.stream.name, "does not answer") from None

    def drain(self, clock: Clock) -> list[Chunk]:
        now = clock.now()
        chunks: list[Chunk] = []
        try:
            if now >= self._offset_due:
                self._offset_due = now + _OFFSET_EVERY
                with contextlib.suppress(self._late):  # the last estimate stands
                    self._offset = self._inlet.time_correction(timeout=0.0)
            while not chunks or len(chunks[-1].stamps) == _PULL_SIZE:
                samples, stamps = self._inlet.pull_chunk(
                    timeout=0.0, max_samples=_PULL_SIZE, dest_obj=self._buffer, as_numpy=True
                )
                if not len(stamps):
                    break
                chunks.append(Chunk(self._index, samples.copy(), stamps.copy()))
        except self._lost:
            if not chunks:
                raise SourceLostError(f"The LSL stream '{self.stream.name}' has closed.") from None
        if chunks:
            self._check_clock(clock.now(), float(chunks[-1].stamps[-1]))
        return [replace(chunk, clock_offset=self._offset + self._own_clock) for chunk in chunks]

    def _check_clock(self, now: float, newest: float) -> None:
        """Some sources stamp with a clock of their own, and clocks jump."""
        age = now - (newest + self._offset + self._own_clock)
        if _TOO_NEW <= age <= _TOO_OLD:
            self._old_since = None
            return
        if self._old_since is None:
            self._old_since = now
        # Old samples may only be a backlog, which clears by itself.
        if age < 0 or now - self._old_since > _TOO_OLD:
            self._own_clock += age
            self._old_since = None
            self._notes.append(
                f"The timestamps of '{self.stream.name}' are {abs(age):.1f} s "
                f"{'behind' if age > 0 else 'ahead of'} this computer's clock. They were moved to "
                "their time of arrival, so the device's own delay is not accounted for."
            )

    def close(self) -> None:
        self._inlet.close_stream()


def _no_answer(name: str, what: str) -> UserError:
    return UserError(
        f"The LSL stream '{name}' is listed but {what}. Check that the amplifier is switched on "
        "and acquiring, or restart its LSL program."
    )
