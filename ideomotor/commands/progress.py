from pathlib import Path
from typing import Annotated, Literal

import typer

from ideomotor.commands.options import DataFolder
from ideomotor.terminal import tell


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
