"""Opening a rig's source, and checking that it has what the protocol needs."""

from dataclasses import dataclass
from pathlib import Path

from devices.amplifiers.catalogue import SourceSetup, open_source
from devices.amplifiers.lsl_source import LslSource
from devices.amplifiers.replay import ReplaySource
from devices.amplifiers.simulated.source import SimulatedSource
from devices.amplifiers.source import Source
from devices.rig import Replay, Rig
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.montage import Montage, match_channels
from foundation.settings.units import describe_duration
from ideomotor.session.opening.channel_needs import misfit
from protocols.schema import Protocol
from records.readers.load import load_recording

_SHORTFALL = 1.0  # seconds by which a replay may end before its timeline


@dataclass(frozen=True)
class Connection:
    source: Source
    montage: Montage
    mains: tuple[float, ...]
    amplifiers: tuple[str, ...] = ()  # tells each real one from any other
    duration: float = float("inf")  # of a recording
    dead: tuple[str, ...] = ()  # electrodes that gave no signal before the start


def connect(rig: Rig, protocol: Protocol, setup: SourceSetup, seconds: float) -> Connection:
    """For a session of that many seconds."""
    connection = open_rig(rig, setup)
    if problem := misfit(protocol, connection.montage, connection.source.streams):
        connection.source.close()
        raise UserError(str(problem))
    if rig.replay and connection.duration < seconds - _SHORTFALL:
        raise UserError(
            f"{Path(rig.replay.file).name} lasts {describe_duration(connection.duration)}, "
            f"and the protocol {describe_duration(seconds)}. Use a longer "
            "recording, or fewer trials: --set blocks.BLOCK.trials.CONDITION=NUMBER."
        )
    return connection


def open_rig(rig: Rig, setup: SourceSetup) -> Connection:
    if rig.replay:
        return _replayed(rig, rig.replay, setup.clock)
    source: Source
    amplifiers: tuple[str, ...] = ()
    if rig.simulated:
        source = SimulatedSource(rig.simulated, setup, rig.mains_frequencies[0])
    elif rig.source:
        source = open_source(rig.source, setup)
        amplifiers = (rig.source.model_dump_json(),) if source.origin == "live" else ()
    else:
        source = LslSource(rig.streams, setup.clock)
        amplifiers = source.identities
    try:
        return Connection(source, _matched(rig, source), rig.mains_frequencies, amplifiers)
    except BaseException:
        source.close()
        raise


def _matched(rig: Rig, source: Source) -> Montage:
    return match_channels(source.streams, pairs=rig.pairs, latencies=source.latencies)


def _replayed(rig: Rig, replay: Replay, clock: Clock) -> Connection:
    recording = load_recording(
        Path(replay.file), unit=replay.unit, sfreq=replay.rate, channels=replay.channels
    )
    source = ReplaySource(recording, clock)
    source.notes += recording.notes
    stored = None if rig.emg else recording.montage
    mains = rig.mains_frequencies
    if recording.mains and "mains" not in rig.model_fields_set:
        mains = (float(recording.mains),)
    return Connection(source, stored or _matched(rig, source), mains, duration=recording.duration)
