"""Filling an environment from pip's index."""

import re
import sysconfig
import tomllib
from collections.abc import Iterable
from pathlib import Path

from installer.programs import ROOT, SetupError, pip, tell
from installer.unused import WITHOUT_DEPENDENCIES, remove_unused

PINNED = ("--constraint", "constraints.txt")


def name_of(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def requirements(extras: Iterable[str]) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = project["optional-dependencies"]
    found: list[str] = list(project["dependencies"])
    waiting = list(extras)
    while waiting:
        if (extra := waiting.pop()) not in optional:
            raise SetupError(f"There is no extra '{extra}'. Choose from: {', '.join(optional)}.")
        for requirement in optional[extra]:
            if own := re.fullmatch(r"ideomotor\[(.*)\]", requirement):
                waiting += re.findall(r"[\w-]+", own[1])
            else:
                found.append(requirement)
    return found


def packages_in(environment: Path) -> Path:
    return Path(sysconfig.get_path("purelib", "venv", {"base": str(environment)}))


def install_packages(environment: Path, extras: Iterable[str], *, editable: bool) -> None:
    wanted = requirements(extras)
    bare = [each for each in wanted if name_of(each) in WITHOUT_DEPENDENCIES]
    install = ("install", "--no-compile", "--no-warn-conflicts", *PINNED)
    pip(environment, *install, *(each for each in wanted if each not in bare))
    pip(environment, *install, "--no-deps", *bare, "--editable=." if editable else ".")
    packages = packages_in(environment)
    remove_unused(packages)
    if any(packages.glob("nvidia")) and not Path("/proc/driver/nvidia").exists():
        tell("torch came with gigabytes of CUDA, which this PC cannot use: see the manual's Setup.")
