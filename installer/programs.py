"""Running other programs, and speaking to whoever set this off."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).absolute().parent.parent

Command = Sequence[str | Path]


class SetupError(Exception):
    """The message names the cause and what to do."""


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(command: Command, cwd: Path | None = None) -> int:
    process = subprocess.Popen(command, cwd=cwd)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # the program got it too, and must be left to close its files


def program_in(environment: Path, name: str = "python") -> Path:
    return environment / (f"Scripts/{name}.exe" if os.name == "nt" else f"bin/{name}")


def make_environment(environment: Path, python: str | Path = sys.executable) -> None:
    if run([python, "-I", "-m", "venv", environment]):
        raise SetupError(f"Python could not make {environment}; its message stands above.")


def pip(environment: Path, *arguments: str | Path) -> None:
    """It runs in ROOT, since pip splits some paths at their spaces."""
    python: Command = [program_in(environment), "-I", "-X", "utf8"]
    if run([*python, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments], ROOT):
        raise SetupError("pip failed; its message stands above.")
