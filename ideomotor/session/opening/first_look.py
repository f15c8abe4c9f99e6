"""A few seconds of a real amplifier's signal, before the session depends on it."""

from collections.abc import Callable
from dataclasses import replace

from bci.live.electrodes import Quality, judge_electrodes
from bci.live.preview import Preview
from bci.live.signal_faults import spares
from bci.setup import used_montage
from devices.amplifiers.catalogue import NamedSource
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.signals import Chunk
from ideomotor.session.opening.sources import Connection
from protocols.schema import Protocol
from protocols.timeline import Timeline

_ENOUGH = 3.1  # seconds' worth of samples
_PATIENCE = 8.0


def first_look(
    connection: Connection,
    protocol: Protocol,
    timeline: Timeline,
    clock: Clock,
    tell: Callable[[str], None],
) -> Connection:
    """With the rates as measured, and the dead electrodes that the session can do without."""
    source = connection.source
    if source.origin != "live":  # a served recording starts with its first listener
        return connection
    recent, chunks = _listen(connection, clock)
    montage = dict(connection.montage)
    for modality, group in montage.items():
        montage[modality] = replace(group, sfreq=recent.true_rate(group.stream))
    for index in sorted({group.stream for group in montage.values()}):
        stream, rate = source.streams[index], recent.true_rate(index)
        if rate != stream.sfreq:
            source.notes.append(
                f"'{stream.name}' declares {stream.sfreq:g} Hz and delivers {rate:g} Hz, which "
                "the filters will use."
            )
    qualities = [
        quality
        for modality, group in used_montage(montage, protocol.signals).items()
        for quality in judge_electrodes(modality, group, chunks[group.stream], connection.mains)
    ]
    needed = [
        q
        for q in qualities
        if q.dead and q.modality in _scored_from(timeline, protocol.scoring.signal)
    ]
    if needed and not spares(protocol.signals.eeg, [quality.name for quality in needed]):
        raise UserError(
            f"Scores rest on electrodes that give no signal. {_listed(needed)} Mend them, or take "
            "them out of the protocol's signals. 'ideomotor doctor' checks them again."
        )
    if poor := [quality for quality in qualities if quality.grade != "good"]:
        tell(f"Not all electrodes sit well. {_listed(poor)}")
    dead = tuple(quality.name for quality in qualities if quality.dead)
    return replace(connection, montage=montage, dead=dead)


def _listen(connection: Connection, clock: Clock) -> tuple[Preview, list[Chunk]]:
    source = connection.source
    recent, deadline = Preview(source.streams, 2 * _PATIENCE), source.start() + _PATIENCE
    heard = [0.0] * len(source.streams)
    while min(heard) < _ENOUGH and clock.now() < deadline:
        clock.wait_until(clock.now() + 0.05)
        for chunk in source.read(clock.now()):
            recent.add(chunk)
            heard[chunk.stream] += len(chunk.stamps) / source.streams[chunk.stream].sfreq
    if min(heard) < _ENOUGH / 2:
        stream = source.streams[heard.index(min(heard))]
        lsl = "" if isinstance(source, NamedSource) else "LSL "
        raise UserError(
            f"The {lsl}stream '{stream.name}' sent {min(heard):.1f} s of samples in "
            f"{_PATIENCE:g} s. Check the amplifier's link, or restart its {lsl}program."
        )
    return recent, [chunk for chunk in map(recent.joined, range(len(heard))) if chunk]


def _scored_from(timeline: Timeline, signal: str) -> set[str]:
    needed = {"emg"} if timeline.trials_measuring("rest", "strength") else set()
    if timeline.trials_measuring("effort"):
        needed |= {"emg", "eeg"} if signal == "both" else {signal}
    return needed


def _listed(qualities: list[Quality]) -> str:
    findings = dict.fromkeys(quality.finding for quality in qualities)
    return " ".join(
        f"{', '.join(q.name for q in qualities if q.finding == finding)}: {finding}."
        for finding in findings
    )
