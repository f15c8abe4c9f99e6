"""Opening a rig's source, and checking that it has what the protocol needs."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from devices.amplifiers.lsl_inlet import LslSource
from devices.amplifiers.replay import ReplaySource
from devices.amplifiers.simulated.source import SimulatedSource
from devices.amplifiers.source import Source
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.montage import Montage, match_channels, missing_channels
from foundation.settings.units import describe_duration
from ideomotor.session.plan import Plan
from records.readers.load import load_recording

_SHORTFALL = 1.0  # seconds by which a replay may end before its timeline


@dataclass(frozen=True)
class Connection:
    source: Source
    montage: Montage
    mains: tuple[float, ...]
    amplifiers: tuple[str, ...] = ()  # tells each real one from any other


def connect(plan: Plan, clock: Clock) -> Connection:
    opener = next(opener for section, opener in _SOURCES.items() if getattr(plan.rig, section))
    connection = opener(plan, clock)
    _require_channels(plan, connection)
    return connection


def _matched(plan: Plan, source: Source) -> Montage:
    pairs = {name: (wires.electrode, wires.against) for name, wires in plan.rig.emg.items()}
    return match_channels(source.streams, pairs=pairs, latencies=source.latencies)


def _live(plan: Plan, clock: Clock) -> Connection:
    source = LslSource(plan.rig.streams, clock)
    return Connection(source, _matched(plan, source), plan.rig.mains_frequencies, source.identities)


def _simulated(plan: Plan, clock: Clock) -> Connection:
    assert plan.rig.simulated
    source = SimulatedSource(
        plan.rig.simulated,
        clock,
        eeg=plan.protocol.signals.eeg,
        emg=plan.protocol.signals.emg_channels,
        affected=plan.patient.affected,
        mains=plan.rig.mains_frequencies[0],
        seed=plan.seed,
    )
    return Connection(source, _matched(plan, source), plan.rig.mains_frequencies)


def _replayed(plan: Plan, clock: Clock) -> Connection:
    replay = plan.rig.replay
    assert replay
    path = Path(replay.file)
    recording = load_recording(path, unit=replay.unit, sfreq=replay.rate, channels=replay.channels)
    source = ReplaySource(recording, clock)
    source.notes += recording.notes
    stored = None if plan.rig.emg else recording.montage
    mains = plan.rig.mains_frequencies
    if recording.mains and "mains" not in plan.rig.model_fields_set:
        mains = (float(recording.mains),)
    connection = Connection(source, stored or _matched(plan, source), mains)
    _require_channels(plan, connection)  # first, since a longer file would not mend that
    if recording.duration < plan.timeline.duration - _SHORTFALL:
        raise UserError(
            f"{path.name} lasts {describe_duration(recording.duration)}, and the protocol "
            f"{describe_duration(plan.timeline.duration)}. Use a longer recording, or fewer "
            "trials: --set blocks.BLOCK.trials.CONDITION=NUMBER."
        )
    return connection


_SOURCES: dict[str, Callable[[Plan, Clock], Connection]] = {
    "streams": _live,
    "simulated": _simulated,
    "replay": _replayed,
}


def _require_channels(plan: Plan, connection: Connection) -> None:
    signals, montage = plan.protocol.signals, connection.montage
    eeg = missing_channels(montage, "eeg", signals.eeg)
    emg = missing_channels(montage, "emg", signals.emg_channels)
    if montage and not eeg and not emg:
        return
    labels = [channel.label for stream in connection.source.streams for channel in stream.channels]
    lines = [f"The source lacks {', '.join(eeg + emg) or 'any EEG or EMG channel'}."]
    lines.append(f"Its channels are: {', '.join(labels)}.")
    if eeg:
        lines.append("Name its channels in the rig, or change the protocol's signals.eeg.")
    if emg:
        lines.append(f"Say under 'emg:' in the rig which electrodes make {emg[0]} and the others.")
    raise UserError(" ".join(lines))
