"""Installing for this account, from a bundle or a copy of the repository, which may then go."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installer import bundle
from installer.debian import DEBIAN_PACKAGES, install_system_packages
from installer.packages import install_packages
from installer.programs import ROOT, SetupError, make_environment, pip, program_in, run, tell
from installer.shortcuts import add_shortcuts

_MARK = "installed-by-ideomotor.txt"
# Each of these brings libraries of its own, which is where an installation fails.
_TRIAL = "import ideomotor.console.server, panda3d.core, onnxruntime, torch, pylsl"


def usual_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"], "Programs", "Ideomotor")
    return Path.home() / ".local" / "opt" / "ideomotor"


def install(folder: Path, extras: list[str]) -> None:
    from_bundle = (ROOT / bundle.CHECKSUMS).is_file()
    if from_bundle and (extras or sys.platform != "win32"):
        raise SetupError(
            "A bundle installs on Windows only, with the extras that it was made with."
        )
    if "WindowsApps" in Path(sys.base_prefix).parts:
        raise SetupError(
            "The Microsoft Store's Python hides what it writes, patients' data too, in a folder of "
            "its own. Install Python from python.org."
        )
    tell(f"Installing Ideomotor into {folder}. This takes a few minutes.")
    wheels = bundle.checked_wheels() if from_bundle else []
    environment, python = folder / "env", Path(sys.executable)
    with replacing(folder):
        if (ROOT / bundle.PYTHON).is_dir():
            python = shutil.copytree(ROOT / bundle.PYTHON, folder / "python") / "python.exe"
        make_environment(environment, python)
        if from_bundle:
            offline = ("--isolated", "--no-index", "--no-deps", "--no-compile")
            pip(environment, "install", *offline, *(wheel.relative_to(ROOT) for wheel in wheels))
        else:
            install_system_packages(DEBIAN_PACKAGES)
            install_packages(environment, extras, editable=False)
        if run([program_in(environment), "-I", "-c", _TRIAL]):
            raise SetupError("What was installed does not start; any message stands above.")
    places = add_shortcuts(environment)
    tell(f"Done. The shortcut 'Ideomotor' {places} opens the console.")


@contextmanager
def replacing(folder: Path) -> Iterator[None]:
    """Gives an empty folder. After a failure, the earlier installation is back in its place."""
    if not folder.exists():
        folder.mkdir(parents=True)
    names = {path.name for path in folder.iterdir()}
    if foreign := sorted(names - {_MARK, "env", "python"} if _MARK in names else names):
        raise SetupError(
            f"{folder} holds '{foreign[0]}', which is no part of an installation. Move that away, "
            "or name another folder."
        )
    # An environment cannot be moved once made, so it is the earlier one that steps aside.
    earlier = folder.with_name(f"{folder.name}-{secrets.token_hex(2)}")
    try:
        folder.rename(earlier)
    except PermissionError:
        raise SetupError(f"{folder} is in use. Close Ideomotor, then install again.") from None
    try:
        folder.mkdir()
        (folder / _MARK).write_text("Installing again replaces this folder. It holds no data.\n")
        yield
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        earlier.rename(folder)
        raise
    shutil.rmtree(earlier, ignore_errors=True)
