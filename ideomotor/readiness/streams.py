"""The LSL streams in sight, and the text of a rig that opens one of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import yaml

from devices.amplifiers.lsl_discovery import (
    completed,
    fits,
    is_sampled,
    stated_channels,
    streams_in_sight,
)
from devices.amplifiers.lsl_inlet import Inlet
from devices.rig import FORMAT, RIGS, Rig, load_rig
from foundation.errors import UserError
from foundation.lsl import Network, load_lsl
from foundation.montage import Pair, match_channels
from foundation.settings.document import Document, Place
from foundation.settings.schema import validate
from foundation.signals import Channel, Stream

_PATIENCE = 2.0  # seconds


@dataclass(frozen=True)
class FoundStream:
    name: str
    type: str
    source_id: str
    host: str
    sfreq: float  # as declared
    channels: tuple[Channel, ...]  # one for each; label and unit are empty where it does not say
    sampled: bool  # False for markers
    answers: bool  # False for a dead one that is still listed
    rigs: tuple[str, ...]  # the built-in rigs that recognise it, the most particular first

    @property
    def words(self) -> str:
        what = f"{len(self.channels)} channels at {self.sfreq:g} Hz" if self.sampled else "markers"
        dead = "" if self.answers else "; it does not answer, so restart its program"
        return f"'{self.name}' (type '{self.type}'): {what}{dead}"


def look_for_streams(network: Network | None = None) -> list[FoundStream]:
    """By default on whichever network this process uses already, or else on this machine."""
    load_lsl(network)
    rigs = {name: load_rig(name) for name in RIGS.names()}
    return sorted((_found(info, rigs) for info in streams_in_sight()), key=lambda s: s.name)


def network_of(network: str, peers: str) -> Network:
    """From the two settings of a rig, as they were typed."""
    values: dict[str, Any] = {"network": network, "peers": peers.strip() or None, "simulated": {}}
    return validate(Rig, Document(values, {(): Place("The new rig")})).lsl_network


def _found(info: Any, rigs: dict[str, Rig]) -> FoundStream:
    try:
        info, answers = Inlet(info, _PATIENCE).info, True
    except UserError:
        answers = False
    fitting = [
        (-len(spec.model_fields_set - {"optional"}), len(spec.names), name)
        for name, rig in rigs.items()
        for spec in rig.streams.values()
        if is_sampled(info) and fits(spec, info)
    ]
    return FoundStream(
        info.name(),
        info.type(),
        info.source_id(),
        info.hostname(),
        info.nominal_srate(),
        stated_channels(info),
        is_sampled(info),
        answers,
        tuple(name for *_, name in sorted(fitting)),
    )


def rig_text(
    stream: FoundStream,
    *,
    title: str,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    emg: Mapping[str, Pair] | None = None,
    mains: str = "both",
    network: Network | None = None,
) -> str:
    """YAML that `load_rig` reads and that opens this stream; else UserError says what is lacking.

    `channels` names the inputs from the first on; an empty name keeps the stream's own. `emg`
    gives each muscle its electrode and the one that it is measured against, or None, as in
    {"FCR_L": ("E1", "E3")}. `mains` is '50 Hz', '60 Hz' or 'both'. Names, unit and latency that are
    not given come from the built-in rig that recognises the stream.
    """
    if not stream.sampled:
        raise UserError(f"'{stream.name}' carries markers. Choose the amplifier's data stream.")
    if channels and len(channels) > len(stream.channels):
        raise UserError(f"{len(channels)} names are too many for {len(stream.channels)} channels.")
    spec = _known_of(stream)
    spec |= {key: value for key, value in (("type", stream.type), ("unit", unit)) if value}
    if channels:
        labels = [*spec.pop("channels", ()), *spec.pop("inputs", ())][: len(stream.channels)]
        labels += [c.label or f"ch{n}" for n, c in enumerate(stream.channels, 1)][len(labels) :]
        given = [new.strip() or old for new, old in zip(channels, labels, strict=False)]
        spec["channels"] = given + labels[len(given) :]
    values: dict[str, Any] = {"format": FORMAT, "title": title, "mains": mains}
    if network and network.lab:
        values["network"] = "lab"
    if network and network.peers:
        values["peers"] = list(network.peers)
    values["streams"] = {"amplifier": {"name": stream.name, **spec}}
    if emg:
        values["emg"] = {
            muscle: {"electrode": electrode} | ({"against": against} if against else {})
            for muscle, (electrode, against) in emg.items()
        }
    _try_on(stream, validate(Rig, Document(values, {(): Place("The new rig")})))
    return yaml.safe_dump(values, allow_unicode=True, sort_keys=False, default_flow_style=None)


def _known_of(stream: FoundStream) -> dict[str, Any]:
    if not stream.rigs:
        return {}
    spec = next(iter(load_rig(stream.rigs[0]).streams.values()))
    facts = {"channels", "inputs", "unit", "latency"}
    return spec.model_dump(mode="json", include=facts, exclude_defaults=True)


def _try_on(found: FoundStream, rig: Rig) -> None:
    stream = Stream(found.name, found.type, found.sfreq, found.channels)
    stream = replace(stream, channels=completed(stream, rig.streams["amplifier"]))
    if not match_channels([stream], pairs=rig.pairs):
        raise UserError(
            "No channel has the name of a place on the head, such as C3, or of a muscle, such as "
            "FCR_L. Name those that are connected."
        )
