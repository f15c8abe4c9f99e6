"""Finding a rig's LSL streams, and reading what they say about themselves."""

import re
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from devices.rig import StreamSpec
from foundation.channel_kinds import AUX, TRIGGER, kind_by_name
from foundation.errors import UserError
from foundation.lsl import CHANNEL_FORMATS, load_lsl
from foundation.signals import Channel, Stream

MOST_CHANNELS = 1024
SLOWEST, FASTEST = 50, 50_000  # Hz
_ONE_LOOK = 1.0  # seconds; long enough for a second stream of the same name to answer too


def find_streams(specs: Mapping[str, StreamSpec], *, timeout: float) -> dict[str, Any]:
    """One StreamInfo for each of the rig's streams, leaving out optional ones that are absent."""
    deadline = time.monotonic() + timeout
    while True:
        seen = streams_in_sight()
        matches = {key: _fitting(spec, seen) for key, spec in specs.items()}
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
        raise UserError(
            f"No LSL stream has {_wanted(specs[key])}. "
            f"Streams in sight: {_listed(seen) or 'none'}. Start the amplifier's LSL program; if "
            "it runs on another computer, put 'network: lab' in the rig, or its address "
            "under 'peers:'."
        )
    chosen = {key: found[0] for key, found in matches.items() if found}
    if len({info.uid() for info in chosen.values()}) < len(chosen):
        raise UserError("Two of the rig's streams are the same LSL stream. List it only once.")
    return chosen


def streams_in_sight() -> list[Any]:
    return load_lsl().resolve_streams(wait_time=_ONE_LOOK)


def fits(spec: StreamSpec, info: Any) -> bool:
    pairs = ((spec.type, info.type()), (spec.source_id, info.source_id()))
    patterns = (".*".join(map(re.escape, name.split("*"))) for name in spec.names or ("*",))
    return (
        all(wanted is None or wanted.casefold() == found.casefold() for wanted, found in pairs)
        and any(re.fullmatch(pattern, info.name(), re.I | re.S) for pattern in patterns)
        and info.channel_count() in (spec.channel_count or (info.channel_count(),))
    )


def is_sampled(info: Any) -> bool:
    return info.channel_format() in CHANNEL_FORMATS and info.nominal_srate() > 0


def describe(info: Any, spec: StreamSpec) -> Stream:
    """The stream as a full StreamInfo gives it, with what the rig adds or corrects."""
    name, sfreq = info.name(), info.nominal_srate()
    if not is_sampled(info):
        raise UserError(
            f"The LSL stream '{name}' carries markers, not a sampled signal. Name the "
            "amplifier's data stream in the rig."
        )
    if info.channel_count() > MOST_CHANNELS or not SLOWEST <= sfreq <= FASTEST:
        raise UserError(
            f"The LSL stream '{name}' has {info.channel_count()} channels at {sfreq:g} Hz. The "
            f"limits are {MOST_CHANNELS} channels, and {SLOWEST} to {FASTEST:,} Hz."
        )
    dtype = CHANNEL_FORMATS[info.channel_format()]
    stream = Stream(name, info.type(), sfreq, stated_channels(info), dtype)
    return replace(stream, channels=completed(stream, spec))


def stated_channels(info: Any) -> tuple[Channel, ...]:
    channels = []
    node = info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        channels.append(Channel(*(node.child_value(key) for key in ("label", "type", "unit"))))
        node = node.next_sibling("channel")
    return tuple(channels)


def completed(stream: Stream, spec: StreamSpec) -> tuple[Channel, ...]:
    count, labels = len(stream.channels), spec.channels or spec.inputs or ()
    if spec.channels is not None and len(spec.channels) != count:
        raise UserError(
            f"The rig lists {len(spec.channels)} channels for '{stream.name}', which sends "
            f"{count}. List every channel in order, or only the first ones under 'inputs:'."
        )
    if not labels and not any(channel.label for channel in stream.channels):
        raise UserError(
            f"The LSL stream '{stream.name}' does not name its {count} channels. List them in "
            "order under 'channels:' in the rig."
        )
    channels = []
    for place, channel in enumerate(stream.channels):
        label = labels[place] if place < len(labels) else channel.label or f"ch{place + 1}"
        voltage = spec.unit and kind_by_name(label) not in (AUX, TRIGGER)
        channels.append(Channel(label, channel.kind, spec.unit or "" if voltage else channel.unit))
    return tuple(channels)


def _fitting(spec: StreamSpec, seen: list[Any]) -> list[Any]:
    """An amplifier's markers may come in a second stream of the same name and type."""
    found = [info for info in seen if fits(spec, info)]
    return [info for info in found if is_sampled(info)] or found


def _wanted(spec: StreamSpec) -> str:
    signs = spec.model_dump(include={"name", "type", "source_id", "channel_count"})
    listed = {key: v if isinstance(v, tuple) else (v,) for key, v in signs.items() if v}
    return " and ".join(f"{key} {' or '.join(map(repr, v))}" for key, v in listed.items())


def _listed(infos: list[Any]) -> str:
    return ", ".join(f"'{i.name()}' (type '{i.type()}', source '{i.source_id()}')" for i in infos)
