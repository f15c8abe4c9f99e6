"""The `ideomotor` command. Each command imports its heavy parts only when it runs."""

import sys
from typing import Annotated

import typer

from foundation.errors import UserError
from ideomotor.commands import devices, library, recordings, sessions, support
from ideomotor.logs import keep_crash
from ideomotor.terminal import speak_utf8, tell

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
    devices.stream, devices.vibrate, support.support,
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
    speak_utf8()
    try:
        app(prog_name="ideomotor")
    except UserError as error:
        tell(str(error))
        sys.exit(2)
    except Exception:
        keep_crash()
        raise
