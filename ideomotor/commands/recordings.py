"""Commands that turn recordings into reports and data sets."""

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from foundation.errors import UserError
from ideomotor.commands.options import Channels, DataFolder, Rate, Unit, channel_names
from ideomotor.terminal import progress_bars, tell

if TYPE_CHECKING:
    from analysis.running import Request
_MOST_LISTED = 50


def analyze(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Sessions, patients, studies or other recordings."),
    ],
    recipe: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Built in, or a YAML file. By default the protocol's."),
    ] = None,
    events: Annotated[
        str | None,
        typer.Option(metavar="T1=left,T2=right", help="Which events of a recording are its cues."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="By default, beside the recordings.")
    ] = None,
    overrides: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Changes the recipe, as in seed=1."),
    ] = None,
    unit: Unit = None,
    rate: Rate = None,
    channels: Channels = None,
    affected: Annotated[
        Literal["left", "right"] | None,
        typer.Option(case_sensitive=False, help="For recordings that do not say it."),
    ] = None,
    pool: Annotated[
        bool, typer.Option("--pool", help="Analyses simulated, replayed and real data together.")
    ] = False,
    rescore: Annotated[
        bool, typer.Option("--rescore", help="Checks a session's scores against its raw samples.")
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes. By default, one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Runs the work on this Dask cluster.")
    ] = None,
) -> None:
    """Write a report, results and tables. Prints the report's path."""
    from analysis.running import Request
    from analysis.study.sittings import Hints

    hints = Hints(_conditions(events), unit, rate, channel_names(channels), affected)
    request = Request(
        recipe, overrides or (), hints, out, pool, rescore=rescore, cores=jobs, scheduler=scheduler
    )
    print(_report(paths, request))


def report_on(session: Path) -> Path:
    """The report that follows a session, while someone waits for it."""
    from analysis.running import Request

    return _report([session], Request(quick=True, rescore=True))


def _report(paths: list[Path], request: "Request") -> Path:
    from analysis.running import analyse

    with progress_bars() as progress:
        written = analyse(paths, request, progress)
    tell("\n".join(written.sentences))
    return written.report


def _conditions(events: str | None) -> dict[str, str]:
    """By event. One without a name is a condition under its own. Where semicolons part them,
    an event may hold commas."""
    found: dict[str, str] = {}
    between = "[;；]" if re.search("[;；]", events or "") else "[,，]"
    for item in filter(str.strip, re.split(between, events or "")):
        event, _, name = (part.strip() for part in item.replace("＝", "=").rpartition("="))
        event = event if "=" in item or "＝" in item else name
        mixed = re.search("=.*[,，]", event)  # commas part some, and semicolons others
        if mixed or not (event and name) or found.setdefault(event, name) != name:
            raise UserError(
                f"--events: cannot use '{item.strip()}'. Name each event once: T1=left,T2=right."
            )
    return found


def progress(
    patient: Annotated[str, typer.Argument(metavar="ID", help="A stored patient.")],
    origin: Annotated[
        Literal["live", "replayed", "simulated"] | None,
        typer.Option(help="Whose sessions count. By default the live ones, if there are any."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="By default, the patient's own folder.")
    ] = None,
    data: DataFolder = None,
) -> None:
    """Follow a patient across sessions. Prints the path of the page."""
    from foundation.folders import data_folder
    from records.patients import stored_patient

    person = stored_patient(data or data_folder(), patient)

    from analysis.progress.course import follow_course
    from analysis.progress.pages import write_pages
    from analysis.progress.wording import summary

    course = follow_course(person, origin)
    tell("\n".join(course.cautions + summary(course)))
    print(write_pages(course, out or person.folder))


def export(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Sessions, patients, folders or files.")
    ],
    bids: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the data set.")],
    keep_notes: Annotated[
        bool, typer.Option("--keep-notes", help="Keeps annotations that might be remarks.")
    ] = False,
    unit: Unit = None,
    rate: Rate = None,
    channels: Channels = None,
) -> None:
    """Write a BIDS data set without names or dates."""
    from records.bids.export import export_bids
    from records.readers.load import load_recording

    load = partial(load_recording, unit=unit, sfreq=rate, channels=channel_names(channels))
    done = export_bids(paths, bids, load=load, keep_notes=keep_notes, tell=tell)
    tell("Keep this key, which the data set does not hold:")
    for source, name in done.key.items():
        tell(f"  {name} is {source}")
    if done.withheld:
        tell("These annotations might be remarks, and are called note-1, note-2 and so on:")
        for text in done.withheld[:_MOST_LISTED]:
            tell(f"  {text[:100]}")
        if len(done.withheld) > _MOST_LISTED:
            tell(f"  and {len(done.withheld) - _MOST_LISTED} more")
        tell("If none of them tells who the patient is, export again with --keep-notes.")
    for message in done.left_out:
        tell(f"Left out: {message}")
    print(bids.absolute())
    if done.left_out:
        raise typer.Exit(2)
