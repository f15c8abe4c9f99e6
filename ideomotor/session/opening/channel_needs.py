"""Whether a source has the channels that a protocol needs, and if not, what would work."""

from collections.abc import Sequence
from dataclasses import dataclass

from foundation.montage import Montage, missing_channels
from foundation.signals import Stream
from protocols.checks import whole_protocol_mistakes
from protocols.loading import PROTOCOLS, load_protocol
from protocols.schema import Protocol, Signals

_FEWEST_KEPT = 3  # with fewer of the protocol's electrodes, all of the device's are offered


@dataclass(frozen=True)
class Misfit:
    problem: str  # sentences
    eeg: str = ""  # a value of `signals.eeg` with which the protocol would run

    def __str__(self) -> str:
        way_out = f" This protocol would run with {_option(self.eeg)}." if self.eeg else ""
        return self.problem + way_out


def lacking(signals: Signals, montage: Montage) -> tuple[list[str], list[str]]:
    """The electrodes, and the muscles."""
    return (
        missing_channels(montage, "eeg", signals.eeg),
        missing_channels(montage, "emg", signals.emg_channels),
    )


def misfit(protocol: Protocol, montage: Montage, streams: Sequence[Stream]) -> Misfit | None:
    """None if the protocol can run."""
    eeg, emg = lacking(protocol.signals, montage)
    if montage and not eeg and not emg:
        return None
    labels = [channel.label for stream in streams for channel in stream.channels]
    lines = [
        f"The source lacks {', '.join(eeg + emg) or 'any EEG or EMG channel'}.",
        f"Its channels are: {', '.join(labels)}.",
    ]
    if not montage:
        return Misfit(" ".join([*lines, "Name them in the rig, under the stream's 'inputs:'."]))
    if fitting := _eeg_that_fits(protocol, montage):
        return Misfit(" ".join(lines), fitting)
    if emg:
        lines.append(f"Say under 'emg:' in the rig which electrodes make {emg[0]} and the others.")
    else:
        lines.append("The protocol scores from the motor cortex, where no electrode sits.")
    return Misfit(" ".join([*lines, *_alternatives(montage)]))


def _eeg_that_fits(protocol: Protocol, montage: Montage) -> str:
    if lacking(protocol.signals, montage)[1]:
        return ""
    present = montage["eeg"].names if "eeg" in montage else []
    shared = [name for name in protocol.signals.eeg if name in present]
    for names in (shared, present) if len(shared) >= _FEWEST_KEPT else (present,):
        signals = Signals(eeg=tuple(names), emg=protocol.signals.emg)
        changed = protocol.model_copy(update={"signals": signals})
        if (names or signals.emg) and not any(whole_protocol_mistakes(changed)):
            return " ".join(names) or "none"
    return ""


def _option(eeg: str) -> str:
    return f'--set "signals.eeg={eeg}"'


def _alternatives(montage: Montage) -> list[str]:
    by_change: dict[str, list[str]] = {}
    for name in PROTOCOLS.names():
        protocol = load_protocol(name)
        if not any(lacking(protocol.signals, montage)):
            by_change.setdefault("as they are", []).append(name)
        elif fitting := _eeg_that_fits(protocol, montage):
            by_change.setdefault(f"with {_option(fitting)}", []).append(name)
    return [
        f"Built-in protocols that would run {how}: {', '.join(names)}."
        for how, names in sorted(by_change.items())
    ]
