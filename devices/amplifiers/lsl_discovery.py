"""Finding a rig's LSL streams, and reading what they say about themselves."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from devices.rig import StreamSpec
from foundation.errors import UserError
from foundation.lsl import CHANNEL_FORMATS, load_lsl
from foundation.signals import Channel, Stream

_ONE_LOOK = 1.0  # seconds; long enough for a second stream of the same name to answer too


def find_streams(specs: Mapping[str, StreamSpec], *, timeout: float) -> dict[str, Any]:
    """One StreamInfo for each of the rig's streams, leaving out optional ones that are absent."""
    deadline = time.monotonic() + timeout
    while True:
        seen = load_lsl().resolve_streams(wait_time=_ONE_LOOK)
        matches = {key: [s for s in seen if _fits(spec, s)] for key, spec in specs.items()}
        absent = [key for key, found in matches.items() if not found and not specs[key].optional]
        if (not absent and any(matches.values())) or time.monotonic() > deadline:
            break
    for key, found in matches.items():
        if len(found) > 1:
            raise UserError(
                f"{len(found)} LSL streams fit the rig's '{key}': {_listed(found)}. Close all but "
                "one, or give the stream's name or source_id in the rig."
            )
    if absent or not any(matches.values()):
        key = absent[0] if absent else next(iter(specs))
        wanted = specs[key].model_dump(include={"name", "type", "source_id"}, exclude_none=True)
        raise UserError(
            f"No LSL stream has {' and '.join(f'{k} {v!r}' for k, v in wanted.items())}. "
            f"Streams in sight: {_listed(seen) or 'none'}. Start the amplifier's LSL program; if "
            "it runs on another computer, put 'network: lab' in the rig."
        )
    chosen = {key: found[0] for key, found in matches.items() if found}
    if len({info.uid() for info in chosen.values()}) < len(chosen):
        raise UserError("Two of the rig's streams are the same LSL stream. List it only once.")
    return chosen


def describe(info: Any, spec: StreamSpec) -> Stream:
    """The stream as a full StreamInfo gives it, with what the rig adds or corrects."""
    name, count = info.name(), info.channel_count()
    dtype = CHANNEL_FORMATS.get(info.channel_format())
    if dtype is None or info.nominal_srate() <= 0:
        raise UserError(
            f"The LSL stream '{name}' carries markers, not a sampled signal. Name the "
            "amplifier's data stream in the rig."
        )
    channels = []
    node = info.desc().child("channels").child("channel")
    for _ in range(count):
        channels.append(Channel(*(node.child_value(key) for key in ("label", "type", "unit"))))
        node = node.next_sibling("channel")
    if spec.channels is not None:
        if len(spec.channels) != count:
            raise UserError(
                f"The rig lists {len(spec.channels)} channels for '{name}', which sends {count}. "
                "List every channel in order, also those that you do not use."
            )
        channels = [replace(c, label=new) for c, new in zip(channels, spec.channels, strict=True)]
    if not any(channel.label for channel in channels):
        raise UserError(
            f"The LSL stream '{name}' does not name its {count} channels. List them in order "
            "under 'channels:' in the rig."
        )
    if spec.unit:
        channels = [replace(channel, unit=spec.unit) for channel in channels]
    return Stream(name, info.type(), info.nominal_srate(), tuple(channels), dtype)


def _fits(spec: StreamSpec, info: Any) -> bool:
    pairs = ((spec.name, info.name()), (spec.type, info.type()), (spec.source_id, info.source_id()))
    return all(wanted is None or wanted.casefold() == found.casefold() for wanted, found in pairs)


def _listed(infos: list[Any]) -> str:
    return ", ".join(f"'{i.name()}' (type '{i.type()}', source '{i.source_id()}')" for i in infos)
