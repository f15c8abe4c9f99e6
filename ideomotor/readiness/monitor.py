"""A rig's signals, live, without a session."""

import threading
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bci.live.electrodes import Quality, judge_electrodes
from bci.live.preview import Preview
from bci.samples.cadence import BURSTS, SILENCE
from bci.samples.filters import CausalFilter, band_pass
from bci.setup import used_montage
from devices.amplifiers.catalogue import SourceSetup
from devices.rig import Rig
from foundation.clock import RealClock
from foundation.lsl import load_lsl
from foundation.montage import Group, Modality
from foundation.signals import Chunk, Floats
from ideomotor.session.opening.channel_needs import Misfit, lacking, misfit
from ideomotor.session.opening.sources import open_rig
from protocols.loading import load_protocol
from protocols.schema import Protocol

KEPT = 6.0  # seconds
SETTLES = 2.0  # seconds of signal before the first verdict
_BANDS = {"eeg": (1.0, 40.0), "emg": (20.0, 450.0)}


@dataclass(frozen=True)
class Traces:
    names: tuple[str, ...]
    times: Floats  # (points,), seconds before now, so negative
    microvolts: Floats  # (channels, points), filtered; a missing value is 0


class Monitor:
    """Opens the rig, or raises UserError, and reads it in a thread until it is closed.

    With a protocol, it shows only the channels that this uses, if the rig has them all. It takes
    no lock and may stay open during a session, but it costs processor time.
    """

    def __init__(self, rig: Rig, protocol: Protocol | None = None) -> None:
        if rig.streams:
            load_lsl(rig.lsl_network)
        self._clock = RealClock()
        self._simulated = bool(rig.simulated)
        signals = (protocol or load_protocol("basketball")).signals
        wanted = SourceSetup(self._clock, signals.eeg, tuple(signals.emg_channels))
        self._connection = open_rig(rig, wanted)
        source, self._groups = self._connection.source, self._connection.montage
        if protocol and not any(lacking(signals, self._groups)):
            self._groups = used_montage(self._groups, signals) or self._groups
        self.origin = source.origin  # live, replayed or simulated
        self.streams = source.streams
        self._recent = Preview(source.streams, KEPT)
        try:
            self._heard = [source.start()] * len(source.streams)
        except BaseException:
            source.close()
            raise
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="monitor", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if not self._closing.is_set():
            self._closing.set()
            self._thread.join()
            self._connection.source.close()

    def qualities(self) -> list[Quality]:
        """One for each electrode and muscle. Empty for the first two seconds."""
        found = []
        for modality, group in self._groups.items():
            chunk = self._last(group, 2 * SETTLES)
            if self._clock.now() - self._heard[group.stream] > SILENCE:
                finding = "no signal, check the amplifier"
                found += [Quality(name, modality, "bad", finding) for name in group.names]
            elif chunk is None or chunk.stamps[-1] - chunk.stamps[0] < SETTLES:
                return []
            else:
                group = replace(group, sfreq=self._recent.true_rate(group.stream))
                found += judge_electrodes(modality, group, chunk, self._connection.mains)
        return found

    def traces(self, seconds: float = 5.0, points: int = 500) -> dict[Modality, Traces]:
        """At most `points` for each channel. Thinning keeps the peaks."""
        found = {}
        for modality, group in self._groups.items():
            if chunk := self._last(group, KEPT):
                sections = band_pass(_BANDS[modality], group.sfreq, mains=self._connection.mains)
                values = np.nan_to_num(1e6 * CausalFilter(sections)(group.volts(chunk)))
                shown = chunk.stamps >= chunk.stamps[-1] - seconds
                times, values = _thinned(chunk.stamps[shown], values[:, shown], points)
                found[modality] = Traces(tuple(group.names), times - self._clock.now(), values)
        return found

    def misfit(self, protocol: Protocol) -> Misfit | None:
        """Why the protocol cannot run on this rig, and what would. None if it can."""
        return None if self._simulated else misfit(protocol, self._connection.montage, self.streams)

    def remarks(self) -> list[str]:
        """Sentences on the source's clock, its rate, bursts and any restart."""
        rates = ((stream, self._recent.true_rate(n)) for n, stream in enumerate(self.streams))
        return [
            *self._connection.source.notes,
            *[BURSTS] * self._recent.bursts,
            *(
                f"'{stream.name}' declares {stream.sfreq:g} Hz and delivers {rate:g} Hz."
                for stream, rate in rates
                if rate != stream.sfreq
            ),
        ]

    def _last(self, group: Group, seconds: float) -> Chunk | None:
        chunk = self._recent.joined(group.stream)
        if chunk is None:
            return None
        kept = chunk.stamps >= chunk.stamps[-1] - seconds
        return replace(chunk, samples=chunk.samples[kept], stamps=chunk.stamps[kept])

    def _run(self) -> None:
        while not self._closing.wait(0.1):
            for chunk in self._connection.source.read(self._clock.now()):
                self._recent.add(chunk)
                self._heard[chunk.stream] = self._clock.now()


def _thinned(times: Floats, values: Floats, points: int) -> tuple[Floats, Floats]:
    step = -(-len(times) // points)
    first = len(times) % step
    blocks = values[:, first:].reshape(len(values), -1, step)
    peaks = np.take_along_axis(blocks, np.abs(blocks).argmax(axis=2, keepdims=True), axis=2)
    return times[first + step - 1 :: step], peaks[..., 0]
