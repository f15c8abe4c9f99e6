"""The `ideomotor` command. Each command imports its heavy parts only when it runs."""

import io
import sys

import typer

from foundation.errors import UserError
from ideomotor.commands import analyze, check, demo, protocols, run, stream, vibrate
from ideomotor.terminal import tell

app = typer.Typer(
    help="A VR motor-imagery trainer for people after a stroke.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    demo.demo,
    run.run,
    check.check,
    analyze.analyze,
    protocols.protocols,
    stream.stream,
    vibrate.vibrate,
):
    app.command()(command)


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
