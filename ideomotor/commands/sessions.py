"""Commands that take a patient, real or simulated, through a session."""

import tempfile
import webbrowser
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from foundation.appearance import Sex, SkinTone
from game.displays.catalogue import DISPLAY_KINDS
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
from ideomotor.commands.recordings import report_on
from ideomotor.terminal import someone_is_typing, tell

_STORED = "Stored with the patient."


def console(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="By default, any that is free.")
    ] = 0,
    data: DataFolder = None,
    browser: Annotated[bool, typer.Option(help="Opens the page in the usual browser.")] = True,
) -> None:
    """Open the therapist's console. Prints its address, which works on this computer only."""
    from foundation.folders import data_folder
    from ideomotor.console.server import serve

    serve(data or data_folder(), port, browser=browser)


def demo(
    protocol: Annotated[str, typer.Argument(help="Plays a shortened form of it.")] = "demo",
    fast: Fast = False,
    seed: Seed = None,
    frames: Frames = None,
    data: DataFolder = None,
) -> None:
    """Watch a simulated patient for about a minute, then read the report."""
    from devices.rig import load_rig
    from game.displays.graphics import has_screen
    from ideomotor.session.planning.plan import Plan
    from ideomotor.session.running import run_session
    from protocols.loading import load_protocol
    from protocols.shortening import shortened
    from records.patients import find_patient

    chosen = load_protocol(protocol)
    # Never among real patients, unless asked.
    data = data or Path(tempfile.mkdtemp(prefix="ideomotor-demo-"))
    if not has_screen():
        frames = frames or data / "frames"
        tell(f"There is no screen, so the frames are saved in {frames}.")
    plan = Plan(
        label=Path(protocol).stem,
        protocol=shortened(chosen),
        rig=load_rig("simulated", ["simulated.ability=55%"]),
        patient=find_patient(data, "demo", "left"),
        display="window" if has_screen() else "offscreen",
        fast=fast,
        seed=1 if seed is None else seed,
        frames=frames,
    )
    if plan.timeline.needs_stored_assessment:
        tell("First, unseen, the assessment that this protocol scores against.")
        assessment = load_protocol("basketball-assessment").model_copy(
            update={"signals": chosen.signals, "scoring": chosen.scoring}
        )
        unseen = replace(plan, display="none", fast=True, frames=None)
        run_session(replace(unseen, label="assessment", protocol=shortened(assessment)))
    session = run_session(plan)
    report = report_on(session.folder)
    tell("The report:")
    print(report)
    if has_screen() and someone_is_typing():
        webbrowser.open(report.as_uri())
    if session.details["status"] == "failed":
        raise typer.Exit(1)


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
