import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from ideomotor.commands.options import DataFolder, Overrides
from ideomotor.terminal import printable

if TYPE_CHECKING:
    from devices.rig import Rig
    from ideomotor.readiness import Check
    from protocols.schema import Protocol

_MARKS = {"good": "ok", "fair": "note", "bad": "PROBLEM"}
_LISTEN = 4.0  # seconds


def doctor(
    rig: Annotated[
        str | None, typer.Option(help="Also checks its signals, and runs its vibrator for 1 s.")
    ] = None,
    protocol: Annotated[str | None, typer.Option(help="Checks that it fits the rig.")] = None,
    overrides: Overrides = None,
    data: DataFolder = None,
) -> None:
    """Check streams, electrodes, sound, vibrator, headset and disk before a session."""
    from dataclasses import replace

    from devices.rig import load_rig
    from foundation.errors import UserError
    from foundation.folders import data_folder
    from foundation.settings.library import split_overrides
    from ideomotor import readiness
    from protocols.loading import load_protocol

    for_protocol, for_rig = split_overrides(overrides)
    if (protocol or for_rig) and not rig:
        raise UserError("Say which rig to check: --rig RIG.")
    if for_protocol and not protocol:
        raise UserError("--set changes a protocol, or with 'rig.' a rig. Add --protocol.")
    chosen = load_rig(rig or "lsl", for_rig)
    wanted = load_protocol(protocol, for_protocol) if protocol else None

    def checks() -> Iterator["Check"]:
        yield from _streams(chosen)
        if rig:
            yield from _signals(chosen, wanted)
        yield readiness.check_sound(chosen)
        if chosen.vibrator:
            yield readiness.check_vibrator(chosen)
        headset = readiness.check_headset(chosen)
        # A session can do without one.
        yield replace(headset, grade="fair") if headset.grade == "bad" else headset
        yield readiness.check_disk(data or data_folder())

    problems = 0
    for check in checks():
        print(printable(f"{_MARKS[check.grade]:8}{check.name}: {check.text}"), flush=True)
        problems += check.grade == "bad"
    if problems:
        raise typer.Exit(1)


def _streams(rig: "Rig") -> Iterator["Check"]:
    from ideomotor.readiness import Check, look_for_streams

    streams = look_for_streams(lab_network=rig.network == "lab")
    for stream in streams:
        hint = f" Try --rig {stream.rigs[0]}." if stream.rigs else ""
        yield Check("LSL", "good" if stream.answers else "fair", f"{stream.words}.{hint}")
    if rig.streams and not streams:
        yield Check("LSL", "fair", "No stream is in sight. Start the amplifier's LSL program.")


def _signals(rig: "Rig", protocol: "Protocol | None") -> Iterator["Check"]:
    from foundation.errors import UserError
    from ideomotor.readiness import Check, Monitor

    try:
        with Monitor(rig, protocol) as monitor:
            time.sleep(_LISTEN)
            qualities, remarks = monitor.qualities(), monitor.remarks()
    except UserError as error:
        yield Check("Rig", "bad", str(error))
        return
    yield Check("Rig", "good", f"'{rig.title}' gives {monitor.origin} data.")
    yield from (Check("Rig", "fair", remark) for remark in remarks)
    if not qualities:
        yield Check("Rig", "bad", "It gives too little EEG or EMG to judge. Name its channels.")
    for quality in qualities:
        level = "" if quality.level is None else f" ({1e6 * quality.level:.3g} uV)"
        yield Check(quality.name, quality.grade, quality.finding + level)
    if protocol:
        yield monitor.fit(protocol)
