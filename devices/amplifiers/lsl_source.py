"""Real amplifiers, through LSL, also across a restart."""

import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from devices.amplifiers.lsl_discovery import describe, find_streams, fits, streams_in_sight
from devices.amplifiers.lsl_inlet import Inlet, no_answer
from devices.amplifiers.source import Source
from devices.rig import StreamSpec
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.signals import Chunk, Origin

_SILENT = 1.5  # seconds, after which the stream is looked for again; a dead one raises nothing
_PATIENCE = 2.0  # with a stream that may be the new one


class LslSource(Source):
    def __init__(
        self, specs: Mapping[str, StreamSpec], clock: Clock, *, timeout: float = 10.0
    ) -> None:
        super().__init__(clock)
        self._timeout = timeout
        found = find_streams(specs, timeout=timeout)
        self._feeds = [_Feed(Inlet(info, timeout), specs[key]) for key, info in found.items()]
        self.streams = tuple(feed.stream for feed in self._feeds)
        self.identities = tuple(
            f"{info.hostname()}/{info.name()}/{info.source_id()}" for info in found.values()
        )
        self.latencies = tuple(specs[key].latency for key in found)
        origins = {feed.inlet.origin for feed in self._feeds}
        self.origin: Origin = "live"
        if origins & {"simulated", "replayed"}:
            self.origin = "simulated" if "simulated" in origins else "replayed"
        self._early: list[Chunk] = []
        self._started = False
        self._closing = threading.Event()
        self._keeper = threading.Thread(target=self._keep, name="lsl keeper", daemon=True)

    @property
    def fault(self) -> str:
        return next((feed.trouble for feed in self._feeds if feed.trouble), "")

    def start(self) -> float:
        """Called again, it drops what has arrived meanwhile."""
        if self._started:
            self.read(self.clock.now())
        else:
            for feed in self._feeds:
                feed.inlet.open()
                feed.heard = time.monotonic()
            self._started = True
            self._keeper.start()
        deadline = time.monotonic() + self._timeout
        silent = dict(enumerate(self.streams))
        early: list[Chunk] = []
        while silent:
            if time.monotonic() > deadline:
                raise no_answer(next(iter(silent.values())).name, "sends no samples")
            time.sleep(0.005)
            for chunk in self.read(self.clock.now()):
                early.append(chunk)
                silent.pop(chunk.stream, None)
        self._early = early
        return self.clock.now()

    def read(self, now: float) -> list[Chunk]:
        chunks, self._early = self._early, []
        for index, feed in enumerate(self._feeds):
            if chunk := feed.read(index, self.clock, self.notes):
                chunks.append(chunk)
        return chunks

    def close(self) -> None:
        self._closing.set()
        if self._started:
            self._keeper.join()
        for feed in self._feeds:
            feed.close()

    def _keep(self) -> None:
        while not self._closing.wait(0.2):
            if absent := [feed for feed in self._feeds if feed.absent]:
                seen = streams_in_sight()
                for feed in absent:
                    feed.look_among(seen)


class _Feed:
    """One of the rig's streams, through whichever inlet delivers it now."""

    def __init__(self, inlet: Inlet, spec: StreamSpec) -> None:
        self.inlet = inlet
        self.stream = describe(inlet.info, spec)
        self.heard = time.monotonic()
        self.trouble = ""
        self._spec = spec
        self._successor: Inlet | None = None
        # Destroying an inlet can abort the process, so none goes before the data is on disk.
        self._inlets = [inlet]
        self._tried: dict[str, Inlet] = {}

    @property
    def absent(self) -> bool:
        silent = time.monotonic() - self.heard > _SILENT and not self.inlet.has_samples
        return (self.inlet.lost or silent) and self._successor is None

    def read(self, index: int, clock: Clock, notes: list[str]) -> Chunk | None:
        chunk = None if self.inlet.lost else self.inlet.drain(index, clock, notes)
        if chunk:
            self.heard, self.trouble = time.monotonic(), ""
        elif self._successor:
            self.inlet.close()
            self.inlet, self.heard = self._successor, time.monotonic()
            self._successor = None
            notes.append(f"The stream '{self.stream.name}' is back after a restart.")
        return chunk

    def look_among(self, seen: list[Any]) -> None:
        """Runs in the keeper's thread, since every step of it can take seconds."""
        old = self.inlet
        alike = [
            info
            for info in seen
            if fits(self._spec, info)
            and (info.name(), info.hostname()) == (old.name, old.info.hostname())
            and (old.lost or info.uid() != old.uid)
        ]
        # A dead one may still be listed, so only those that deliver count.
        live = [inlet for inlet in map(self._listen_to, alike) if inlet and inlet.has_samples]
        if not self.absent:
            return
        self.trouble = ""
        if len(live) > 1:
            self.trouble = f"{len(live)} streams are called '{old.name}'; close all but one"
        elif live and self._is_as_before(live[0]):
            self._successor = self._tried.pop(live[0].uid)
        elif live:
            self.trouble = (
                f"the stream '{old.name}' is back with other channels or another rate; set the "
                "amplifier up as before"
            )

    def close(self) -> None:
        for inlet in self._inlets:
            inlet.close()

    def _listen_to(self, info: Any) -> Inlet | None:
        if info.uid() not in self._tried:
            with suppress(UserError):
                inlet = Inlet(info, _PATIENCE)
                self._inlets.append(inlet)
                inlet.open()
                self._tried[inlet.uid] = inlet
                deadline = time.monotonic() + _PATIENCE
                while not inlet.has_samples and time.monotonic() < deadline:
                    time.sleep(0.02)
        return self._tried.get(info.uid())

    def _is_as_before(self, inlet: Inlet) -> bool:
        try:
            same = describe(inlet.info, self._spec) == self.stream
        except UserError:
            return False
        return same and inlet.origin == self.inlet.origin
