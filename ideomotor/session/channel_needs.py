"""Whether a source has the channels that a protocol needs, and if not, what would work."""

from collections.abc import Sequence

from foundation.montage import Montage, missing_channels
from foundation.signals import Stream
from protocols.checks import whole_protocol_mistakes
from protocols.loading import PROTOCOLS, load_protocol
from protocols.schema import Protocol, Signals

_FEWEST_KEPT = 3  # with fewer of the protocol's electrodes, all of the device's are offered


def lacking(signals: Signals, montage: Montage) -> tuple[list[str], list[str]]:
    """The electrodes, and the muscles."""
    return (
        missing_channels(montage, "eeg", signals.eeg),
        missing_channels(montage, "emg", signals.emg_channels),
    )


def misfit(protocol: Protocol, montage: Montage, streams: Sequence[Stream]) -> str:
    """Empty if the protocol can run."""
    eeg, emg = lacking(protocol.signals, montage)
    if montage and not eeg and not emg:
        return ""
    labels = [channel.label for stream in streams for channel in stream.channels]
    lines = [
        f"The source lacks {', '.join(eeg + emg) or 'any EEG or EMG channel'}.",
        f"Its channels are: {', '.join(labels)}.",
    ]
    if not montage:
        return " ".join([*lines, "Name them in the rig, under the stream's 'inputs:'."])
    if change := _change_that_fits(protocol, montage):
        return " ".join([*lines, f"This protocol would run with {change}."])
    if emg:
        lines.append(f"Say under 'emg:' in the rig which electrodes make {emg[0]} and the others.")
    else:
        lines.append("The protocol scores from the motor cortex, where no electrode sits.")
    return " ".join([*lines, *_alternatives(montage)])


def _change_that_fits(protocol: Protocol, montage: Montage) -> str:
    if lacking(protocol.signals, montage)[1]:
        return ""
    present = montage["eeg"].names if "eeg" in montage else []
    shared = [name for name in protocol.signals.eeg if name in present]
    for names in (shared, present) if len(shared) >= _FEWEST_KEPT else (present,):
        signals = Signals(eeg=tuple(names), emg=protocol.signals.emg)
        changed = protocol.model_copy(update={"signals": signals})
        if (names or signals.emg) and not any(whole_protocol_mistakes(changed)):
            return f'--set "signals.eeg={" ".join(names) or "none"}"'
    return ""


def _alternatives(montage: Montage) -> list[str]:
    by_change: dict[str, list[str]] = {}
    for name in PROTOCOLS.names():
        protocol = load_protocol(name)
        if not any(lacking(protocol.signals, montage)):
            by_change.setdefault("as they are", []).append(name)
        elif change := _change_that_fits(protocol, montage):
            by_change.setdefault(f"with {change}", []).append(name)
    return [
        f"Built-in protocols that would run {how}: {', '.join(names)}."
        for how, names in sorted(by_change.items())
    ]
