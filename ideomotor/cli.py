"""The `ideomotor` command. Each command imports its heavy parts only when it runs."""

import io
import sys
from typing import Annotated

import typer

from foundation.errors import UserError
from ideomotor.commands import devices, library, recordings, sessions
from ideomotor.terminal import tell

app = typer.Typer(
    help="A VR motor-imagery trainer for people after a stroke.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    sessions.console, sessions.demo, sessions.run,
    recordings.analyze, recordings.progress, recordings.export,
    devices.doctor, library.check, library.protocols, library.recipes, library.schema,
    devices.stream, devices.vibrate,
):  # fmt: skip
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ideomotor {version('ideomotor')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for output in (sys.stdout, sys.stderr):
        if isinstance(output, io.TextIOWrapper):
            # A Windows pipe has a code page, which may lack a name's characters.
            output.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="ideomotor")
    except UserError as error:
        tell(str(error))
        sys.exit(2)
