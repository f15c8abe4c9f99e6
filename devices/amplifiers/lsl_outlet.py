"""Serving a recording over LSL, as an amplifier would."""

import os
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from devices.amplifiers.replay import ReplaySource
from foundation.clock import RealClock
from foundation.lsl import CHANNEL_FORMATS, load_lsl
from foundation.recording import Recording
from foundation.signals import Origin, Stream

_PUSH_EVERY = 0.01  # seconds
_LINGER = 1.0  # a closed outlet drops what its inlets have not yet pulled


def serve(
    recording: Recording,
    *,
    name: str,
    wait: bool = True,
    loop: bool = False,
    tell: Callable[[str], None] = lambda _: None,
) -> None:
    """Play in real time. With `wait`, the first sample goes to the first program that listens."""
    clock = RealClock()
    source = ReplaySource(recording, clock)
    outlets = []
    for number, stream in enumerate(source.streams, 1):
        full_name = name if len(source.streams) == 1 else f"{name}-{number}"
        outlets.append(_outlet(full_name, stream, source.origin))
        tell(
            f"Serving '{full_name}': type {stream.kind}, {len(stream.channels)} channels, "
            f"{stream.sfreq:g} Hz."
        )
    if wait:
        tell("Waiting for a program to listen.")
        _wait_for_listeners(outlets)
    zero = source.start()
    while not source.finished:
        time.sleep(_PUSH_EVERY)
        for chunk in source.read(clock.now()):
            outlets[chunk.stream].push_chunk(
                np.ascontiguousarray(chunk.samples), chunk.stamps.tolist()
            )
        if loop and source.finished:
            zero += recording.duration
            source.rewind(zero)
    time.sleep(_LINGER)


def _outlet(name: str, stream: Stream, origin: Origin) -> Any:
    lsl = load_lsl()
    code = next(code for code, dtype in CHANNEL_FORMATS.items() if dtype == stream.dtype)
    info = lsl.StreamInfo(
        name, stream.kind, len(stream.channels), stream.sfreq, code, f"{name}-{os.getpid()}"
    )
    channels = info.desc().append_child("channels")
    for channel in stream.channels:
        node = channels.append_child("channel")
        node.append_child_value("label", channel.label)
        node.append_child_value("type", channel.kind)
        node.append_child_value("unit", channel.unit)
    info.desc().append_child("ideomotor").append_child_value("origin", origin)
    return lsl.StreamOutlet(info)


def _wait_for_listeners(outlets: list[Any]) -> None:
    while not any(outlet.have_consumers() for outlet in outlets):
        time.sleep(_PUSH_EVERY)
    patience = time.monotonic() + 2.0  # a listener opens its streams one after another
    while time.monotonic() < patience and not all(o.have_consumers() for o in outlets):
        time.sleep(_PUSH_EVERY)
