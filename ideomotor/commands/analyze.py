from pathlib import Path
from typing import Annotated

import typer

from foundation.errors import UserError
from ideomotor.terminal import tell


def analyze(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Sessions' folders.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="By default, the session's own folder.")
    ] = None,
) -> None:
    """Write a session's report, results and tables."""
    failed = 0
    for number, path in enumerate(paths, 1):
        folder = out / f"{number}_{path.absolute().name}" if out and len(paths) > 1 else out
        try:
            print(report_on(path, folder))
        except UserError as error:
            tell(str(error))
            failed += 1
    if failed:
        raise typer.Exit(2)


def report_on(path: Path, out: Path | None = None) -> Path:
    from analysis.session import analyse_session
    from records.sessions import open_session

    report, summary = analyse_session(open_session(path), out)
    tell("\n".join(summary))
    return report
