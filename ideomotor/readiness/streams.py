"""The LSL streams in sight."""

from dataclasses import dataclass
from typing import Any

from devices.amplifiers.lsl_discovery import fits, is_sampled, stated_channels, streams_in_sight
from devices.amplifiers.lsl_inlet import Inlet
from devices.rig import RIGS, Rig, load_rig
from foundation.errors import UserError
from foundation.lsl import load_lsl
from foundation.signals import Channel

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


def look_for_streams(*, lab_network: bool | None = None) -> list[FoundStream]:
    """By default on whichever network this process uses already, or else on this machine."""
    load_lsl(lab_network=lab_network)
    rigs = {name: load_rig(name) for name in RIGS.names()}
    return sorted((_found(info, rigs) for info in streams_in_sight()), key=lambda s: s.name)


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
