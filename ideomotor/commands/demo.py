import tempfile
import webbrowser
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ideomotor.commands.analyze import report_on
from ideomotor.commands.options import DataFolder, Fast, Frames, Seed
from ideomotor.terminal import someone_is_typing, tell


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
