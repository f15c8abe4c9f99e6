from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from foundation.appearance import Sex, SkinTone
from game.displays.catalogue import DISPLAY_KINDS
from ideomotor.commands.analyze import report_on
from ideomotor.commands.options import (
    Channels,
    DataFolder,
    Fast,
    Frames,
    Overrides,
    ProtocolName,
    Rate,
    Seed,
    Unit,
    channel_names,
)
from ideomotor.terminal import tell

_STORED = "Stored with the patient."


def run(
    patient: Annotated[str, typer.Option(metavar="ID", help="A pseudonym, such as P007.")],
    protocol: ProtocolName = "",
    affected: Annotated[
        Literal["left", "right"] | None,
        typer.Option(case_sensitive=False, help="Needed at a patient's first session."),
    ] = None,
    rig: Annotated[
        str | None, typer.Option(help="A built-in name such as simulated or lsl, or a YAML file.")
    ] = None,
    replay: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Plays a recording instead of a rig.")
    ] = None,
    unit: Unit = None,
    rate: Rate = None,
    channels: Channels = None,
    display: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(DISPLAY_KINDS.built_in),
            help="By default, window. A package may add others.",
        ),
    ] = None,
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
    resume: Annotated[
        bool, typer.Option("--resume", help="Goes on with the patient's latest session.")
    ] = False,
    report: Annotated[bool, typer.Option(help="Writes the report afterwards.")] = True,
) -> None:
    """Take a patient through a protocol, and record it. Prints the session's folder."""
    from ideomotor.session.planning.request import Request

    plan = Request(
        protocol,
        patient,
        affected=affected,
        rig=rig,
        replay=replay,
        display=display,
        fast=fast,
        seed=seed,
        overrides=tuple(overrides or ()),
        data=data,
        resume=resume,
        unit=unit,
        rate=rate,
        channels=channel_names(channels),
    ).plan()
    person = plan.patient.with_changes(sex=sex, age=age, skin=skin, text_shift=text_shift)
    if person != plan.patient and person.is_stored:
        person.save()
    plan = replace(plan, patient=person, frames=frames)

    from ideomotor.session.running import run_session

    session = run_session(plan)
    if session.details["status"] != "completed" and plan.rig.origin != "replayed":
        tell(f"To go on from the next trial: ideomotor run --resume --patient {person.id}")
    try:
        if report:
            tell(f"Report: {report_on(session.folder)}")
    finally:
        print(session.folder)
    if session.details["status"] == "failed":
        raise typer.Exit(1)
