import secrets
from pathlib import Path
from typing import Annotated, Literal

import typer

from foundation.appearance import Sex, SkinTone
from foundation.errors import UserError
from ideomotor.commands.analyze import report_on
from ideomotor.commands.options import (
    DataFolder,
    Fast,
    Frames,
    Overrides,
    ProtocolName,
    Seed,
    split_overrides,
)
from ideomotor.terminal import tell

_STORED = "Stored with the patient."


def run(
    protocol: ProtocolName,
    patient: Annotated[str, typer.Option(metavar="ID", help="A pseudonym, such as P007.")],
    affected: Annotated[
        Literal["left", "right"] | None,
        typer.Option(case_sensitive=False, help="Needed at a patient's first session."),
    ] = None,
    rig: Annotated[str | None, typer.Option(help="simulated, lsl, or a YAML file.")] = None,
    replay: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Plays a recording instead of a rig.")
    ] = None,
    display: Annotated[Literal["vr", "window", "offscreen", "none"], typer.Option()] = "window",
    fast: Fast = False,
    seed: Seed = None,
    overrides: Overrides = None,
    frames: Frames = None,
    data: DataFolder = None,
    sex: Annotated[Sex | None, typer.Option(help=f"Of the virtual body. {_STORED}")] = None,
    age: Annotated[int | None, typer.Option(help=f"Of the virtual body. {_STORED}")] = None,
    skin: Annotated[SkinTone | None, typer.Option(help=f"Of the virtual body. {_STORED}")] = None,
    text_shift: Annotated[
        int | None, typer.Option(help=f"Moves all text this many degrees to the right. {_STORED}")
    ] = None,
    report: Annotated[bool, typer.Option(help="Writes the report afterwards.")] = True,
) -> None:
    """Take a patient through a protocol, and record it. Prints the session's folder."""
    from devices.rig import load_rig, replay_rig
    from foundation.folders import data_folder
    from ideomotor.session.plan import Plan
    from protocols.loading import load_protocol
    from records.patients import find_patient

    for_protocol, for_rig = split_overrides(overrides)
    if (rig is None) == (replay is None):
        raise UserError("Give one source: --rig RIG (such as lsl or simulated) or --replay FILE.")
    person = find_patient(data or data_folder(), patient, affected)
    plan = Plan(
        label=Path(protocol).stem,
        protocol=load_protocol(protocol, for_protocol),
        rig=replay_rig(replay, for_rig) if replay else load_rig(rig or "", for_rig),
        patient=person.with_changes(sex=sex, age=age, skin=skin, text_shift=text_shift),
        display=display,
        fast=fast,
        seed=secrets.randbelow(2**31) if seed is None else seed,
        frames=frames,
    )

    from ideomotor.session.running import run_session

    session = run_session(plan)
    try:
        if report:
            tell(f"Report: {report_on(session.folder)}")
    finally:
        print(session.folder)
    if session.details["status"] == "failed":
        raise typer.Exit(1)
