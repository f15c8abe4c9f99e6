"""A folder that installs Ideomotor on a Windows PC with no internet."""

import hashlib
import re
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from installer.packages import requirements
from installer.programs import ROOT, SetupError, make_environment, pip, tell
from installer.unused import slim_wheel, unused_on
from installer.windows_wheels import download_wheels

WHEELS, CHECKSUMS, PYTHON = "wheels", "wheels.sha256", "python"
_DOUBLE_CLICK = "Install Ideomotor.cmd"


def make_bundle(folder: Path, python: str | None, extras: list[str], pythons: list[str]) -> None:
    if folder.exists() and any(folder.iterdir()):
        raise SetupError(f"{folder} is not empty. Name a new folder for the bundle.")
    version, source = _choose_python(python)
    if version not in pythons:
        raise SetupError(f"Python {version} will not do. Choose from: {', '.join(pythons)}.")
    wanted = requirements(extras)
    tell(f"Gathering Ideomotor for Windows and Python {version}. This takes a few minutes.")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        tools, content = Path(scratch, "tools"), Path(scratch, "bundle")
        make_environment(tools)
        download_wheels(tools, content / WHEELS, wanted, version)
        pip(tools, "wheel", "--no-deps", "--wheel-dir", content / WHEELS, ".")
        wheels, unused = sorted((content / WHEELS).iterdir()), unused_on("win32", "amd64")
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda wheel: slim_wheel(wheel, unused), wheels))
        (content / CHECKSUMS).write_text("".join(f"{_sum(w)}  {w.name}\n" for w in wheels))
        (content / "python-version.txt").write_text(f"{version}\n", newline="\r\n")
        if source:
            _copy_python(source, content / PYTHON)
        compiled = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "installer", content / "installer", ignore=compiled)
        shutil.copy(ROOT / "bootstrap.py", content)
        shutil.copytree(content, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    shutil.copyfile(ROOT / _DOUBLE_CLICK, folder / _DOUBLE_CLICK)  # last: a part cannot be started
    if not source:
        tell(f"It holds no Python, so the other PC needs 64-bit Python {version}.")
    tell(f"Carry this folder to the other PC, and there double-click '{_DOUBLE_CLICK}':")
    print(folder)


def checked_wheels() -> list[Path]:
    """Those of the bundle that this runs from."""
    wheels = []
    for line in (ROOT / CHECKSUMS).read_text().splitlines():
        expected, name = line.split()
        wheels.append(wheel := ROOT / WHEELS / name)
        if not wheel.is_file() or _sum(wheel) != expected:
            raise SetupError(f"{wheel} is missing or damaged. Copy the bundle again.")
    return wheels


def _sum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _choose_python(asked: str | None) -> tuple[str, Path | None]:
    """Its version, and its folder if it goes along."""
    if asked is None:
        own = Path(sys.base_prefix)
        return "{}.{}".format(*sys.version_info), own if _portable_version(own) else None
    if re.fullmatch(r"\d\.\d+", asked):
        return asked, None
    if version := _portable_version(Path(asked)):
        return version, Path(asked)
    raise SetupError(
        f"{asked} is neither a version such as 3.12, nor the folder of a 64-bit Python for Windows "
        "as python.org installs it."
    )


def _portable_version(folder: Path) -> str | None:
    # Conda's and the Microsoft Store's do not run as a copy, and the embeddable one has no venv.
    tied = (folder / "conda-meta").exists() or "WindowsApps" in folder.parts
    library = next(folder.glob("python3[0-9][0-9].dll"), None)
    if tied or library is None or not (folder / "Lib" / "venv").is_dir():
        return None
    with library.open("rb") as file:
        is_amd64 = b"PE\0\0\x64\x86" in file.read(1024)
    return f"3.{library.stem[-2:]}" if is_amd64 else None


def _copy_python(source: Path, target: Path) -> None:
    """Without the packages that its owner installed."""
    extra = shutil.ignore_patterns("site-packages", "test", "idlelib", "__pycache__")
    for path in source.iterdir():
        target.mkdir(exist_ok=True)
        if path.name in ("DLLs", "Lib", "tcl"):
            shutil.copytree(path, target / path.name, ignore=extra)
        elif path.suffix in (".exe", ".dll") or path.name == "LICENSE.txt":
            shutil.copy(path, target)
