"""Running this copy of the repository, out of .venv."""

import hashlib
import os
from concurrent.futures import ThreadPoolExecutor

from installer.debian import DEBIAN_PACKAGES, DEBIAN_TEST_PACKAGES, install_system_packages
from installer.packages import install_packages, packages_in
from installer.programs import ROOT, Command, SetupError, make_environment, program_in, run, tell

ENVIRONMENT = ROOT / ".venv"
PYTHON = program_in(ENVIRONMENT)
_RECIPE = ("pyproject.toml", "constraints.txt", "installer/unused.py")
_PYTEST: Command = [PYTHON, "-m", "pytest", "--numprocesses=3", "--dist=worksteal"]


def run_ideomotor(arguments: list[str]) -> int:
    _prepare([])
    return run([PYTHON, "-m", "ideomotor", *arguments])


def run_checks(arguments: list[str]) -> int:
    _prepare(["test"])
    checks: list[Command] = [
        [PYTHON, "-m", "ruff", "check"],
        [PYTHON, "-m", "ruff", "format", "--check"],
        [PYTHON, "-m", "mypy", "--platform=linux"],
        [PYTHON, "-m", "mypy", "--platform=win32"],
        [program_in(ENVIRONMENT, "lint-imports")],
        [*_PYTEST, *arguments],
    ]
    return int(any([run(check, cwd=ROOT) for check in checks]))  # noqa: C419 - run them all


def try_benchmarks(arguments: list[str]) -> int:
    _prepare(["test", "benchmark"])
    return run([*_PYTEST, "-mbenchmarks", "tests/test_benchmarks.py", *arguments], cwd=ROOT)


def _prepare(extras: list[str]) -> None:
    if not (ROOT / "pyproject.toml").is_file():
        raise SetupError("This is a bundle, which can only install: python bootstrap.py install")
    testing = "test" in extras
    with ThreadPoolExecutor() as pool:
        system = pool.submit(
            install_system_packages, DEBIAN_PACKAGES + DEBIAN_TEST_PACKAGES * testing
        )
        _fill_environment(extras)
    system.result()
    if testing:  # in three processes, since many tests wait in real time; each keeps to one thread
        os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"))


def _fill_environment(extras: list[str]) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in _RECIPE)
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp, done = ENVIRONMENT / "installed.txt", [digest, *extras]
    if stamp.is_file() and set(done) <= set(stamp.read_text().split()):
        return
    tell(f"Installing into {ENVIRONMENT}. The first time takes a few minutes.")
    make_environment(ENVIRONMENT)
    install_packages(ENVIRONMENT, extras, editable=True)
    # Python 3.11 reads these in Windows' code page, which would garble an accent in ROOT.
    for pointer in packages_in(ENVIRONMENT).glob("*ideomotor.pth"):
        pointer.write_text(os.path.relpath(ROOT, pointer.parent))
    stamp.write_text(" ".join(done))
