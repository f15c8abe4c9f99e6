"""What bootstrap.py's arguments ask for."""

import argparse
import io
import os
import sys
from pathlib import Path

from installer import account, bundle, checkout
from installer.programs import SetupError, tell


def main(arguments: list[str], pythons: list[str]) -> int:
    for output in (sys.stdout, sys.stderr):
        if isinstance(output, io.TextIOWrapper):
            output.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Only what is imported gets compiled, which must then be kept.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    try:
        if arguments[:1] == ["test"]:
            return checkout.run_checks(arguments[1:])
        if arguments[:1] == ["benchmarks"]:
            return checkout.try_benchmarks(arguments[1:])
        if arguments[:1] not in (["install"], ["bundle"]):
            return checkout.run_ideomotor(arguments)
        asked = _parser().parse_args(arguments)
        if asked.command == "install":
            account.install(asked.folder.absolute(), asked.extra)
        else:
            bundle.make_bundle(asked.folder.absolute(), asked.python, asked.extra, pythons)
    except (SetupError, OSError) as error:
        tell(str(error))
        return 2
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python bootstrap.py")
    commands = parser.add_subparsers(dest="command")
    installing = commands.add_parser("install")
    installing.add_argument(
        "folder",
        type=Path,
        nargs="?",
        default=account.usual_folder(),
        help="by default %(default)s",
    )
    bundling = commands.add_parser("bundle")
    bundling.add_argument("folder", type=Path, help="a new one, to be carried to the other PC")
    bundling.add_argument(
        "--python",
        metavar="FOLDER|3.N",
        help="a Python for Windows to take along, or the version that the other PC has; "
        "by default, this one",
    )
    for command in (installing, bundling):
        command.add_argument(
            "--extra", action="append", default=[], metavar="NAME", help="such as dask"
        )
    return parser
