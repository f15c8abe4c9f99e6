"""Downloading the wheels for a Windows PC, on any system.

pip can fetch another system's wheels, but would choose their dependencies for its own system and
version. So it fetches them one generation at a time, and the markers are read here.
"""

import email
import re
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from installer.packages import PINNED, name_of
from installer.programs import SetupError, pip
from installer.unused import WITHOUT_DEPENDENCIES

if TYPE_CHECKING:
    from packaging.requirements import Requirement

_MOST_GENERATIONS = 20


def download_wheels(tools: Path, folder: Path, wanted: Iterable[str], python: str) -> None:
    """`tools` is an environment with pip, and `python` a version such as 3.12."""
    pip(tools, "download", "--no-deps", "--only-binary=:all:", "--dest", tools, "packaging")
    sys.path.append(str(next(tools.glob("packaging-*.whl"))))
    target = ("--platform=win_amd64", f"--python-version={python}", "--only-binary=:all:")
    folder.mkdir(parents=True, exist_ok=True)
    for _ in range(_MOST_GENERATIONS):
        wheels = {name_of(path.name.partition("-")[0]): path for path in folder.glob("*.whl")}
        needs = _needs(wanted, wheels, python)
        unmet = {
            name: asked for name, asked in needs.items() if not _meets(wheels.get(name), asked)
        }
        for name, path in wheels.items():
            if name in unmet or not (unmet or name in needs):
                path.unlink()
        if not unmet:
            return
        lines = {f"{name}{each.specifier}" for name, asked in unmet.items() for each in asked}
        pip(tools, "download", "--no-deps", *PINNED, *target, "--dest", folder, *sorted(lines))
    raise SetupError(f"No versions of {', '.join(unmet)} suit all. Pin them in constraints.txt.")


def _needs(
    wanted: Iterable[str], wheels: dict[str, Path], python: str
) -> dict[str, list["Requirement"]]:
    """All that is asked of each package, as far as the wheels at hand tell."""
    from packaging.requirements import Requirement

    windows = {
        "os_name": "nt", "sys_platform": "win32", "platform_system": "Windows",
        "platform_machine": "AMD64", "python_version": python, "python_full_version": f"{python}.9",
    }  # fmt: skip
    needs: dict[str, list[Requirement]] = {}
    followed: set[tuple[str, str]] = set()
    waiting = [(line, "") for line in wanted]
    while waiting:
        line, extra = waiting.pop()
        asked, name = Requirement(line), name_of(line)
        if asked.marker and not asked.marker.evaluate(windows | {"extra": extra}):
            continue
        needs.setdefault(name, []).append(asked)
        if name in wheels and name not in WITHOUT_DEPENDENCIES:
            for part in {(name, extra) for extra in ("", *asked.extras)} - followed:
                followed.add(part)
                waiting += [(line, part[1]) for line in _dependencies(wheels[name])]
    return needs


def _meets(wheel: Path | None, asked: list["Requirement"]) -> bool:
    return wheel is not None and all(
        each.specifier.contains(wheel.name.split("-")[1], prereleases=True) for each in asked
    )


def _dependencies(wheel: Path) -> list[str]:
    with zipfile.ZipFile(wheel) as archive:
        name = next(n for n in archive.namelist() if re.fullmatch(r"[^/]+\.dist-info/METADATA", n))
        return email.message_from_string(archive.read(name).decode()).get_all("Requires-Dist", [])
