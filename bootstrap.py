"""Install Ideomotor into .venv beside this file, then run it.

python bootstrap.py demo          or any other ideomotor command
python bootstrap.py test          all checks; further arguments go to pytest
python bootstrap.py benchmarks    each at a tiny size, to see that it runs
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")

# Windows needs none of these: the wheels and the graphics driver bring what they hold.
DEBIAN_PACKAGES = [
    "libegl1", "libegl-mesa0", "libgl1", "libgl1-mesa-dri", "libglx-mesa0", "libportaudio2",
]  # fmt: skip
DEBIAN_TEST_PACKAGES = [
    "chromium", "gcc", "git", "libasound2-plugins", "libc6-dev", "pulseaudio", "pulseaudio-utils",
    "xdotool", "xvfb",
]  # fmt: skip
EXTRAS = {"test": "[test]", "benchmarks": "[test,benchmark]"}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what meets an older Python
        sys.exit("Ideomotor needs Python 3.11 or later.")
    command = arguments[0] if arguments else ""
    testing = command in EXTRAS
    # Only what is imported gets compiled, which must then be kept.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with ThreadPoolExecutor() as pool:
        system = pool.submit(
            install_system_packages, DEBIAN_PACKAGES + DEBIAN_TEST_PACKAGES * testing
        )
        install_python_packages(EXTRAS.get(command, ""))
    system.result()
    if not testing:
        return run([PYTHON, "-m", "ideomotor", *arguments])
    # Three test processes, since many tests wait in real time; each keeps to one thread.
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"))
    pytest: list[str | Path] = [PYTHON, "-m", "pytest", "--numprocesses=3", "--dist=worksteal"]
    if command == "benchmarks":
        return run([*pytest, "-mbenchmarks", "tests/test_benchmarks.py", *arguments[1:]], cwd=ROOT)
    checks: list[list[str | Path]] = [
        [PYTHON, "-m", "ruff", "check"],
        [PYTHON, "-m", "ruff", "format", "--check"],
        [PYTHON, "-m", "mypy", "--platform=linux"],
        [PYTHON, "-m", "mypy", "--platform=win32"],
        [PROGRAMS / "lint-imports"],
        [*pytest, *arguments[1:]],
    ]
    return int(any([run(check, cwd=ROOT) for check in checks]))  # noqa: C419 - run them all


def run(command: list[str | Path], cwd: Path | None = None) -> int:
    process = subprocess.Popen(command, cwd=cwd)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # the program got it too, and must be left to close its files


def install_system_packages(packages: list[str]) -> None:
    if sys.platform != "linux" or not shutil.which("apt-get"):
        return
    query = ["dpkg-query", "--show", "--showformat=${Package} ${Status}\n", *packages]
    listed = subprocess.run(query, capture_output=True, text=True).stdout.splitlines()
    missing = [name for name in packages if f"{name} install ok installed" not in listed]
    if not missing:
        return
    print(f"Installing system packages: {' '.join(missing)}", file=sys.stderr)
    apt: list[str | Path] = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    if os.geteuid() != 0:
        apt = ["sudo", *apt] if shutil.which("sudo") else []
    if apt:
        run([*apt, "update"])
    if not apt or run([*apt, "install", "--yes", "--no-install-recommends", *missing]):
        print(
            f"Going on without them. As root: apt-get install {' '.join(missing)}", file=sys.stderr
        )


def install_python_packages(extras: str) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    ever_more = ["", *EXTRAS.values()]
    enough = [digest + each for each in ever_more[ever_more.index(extras) :]]
    if stamp.is_file() and stamp.read_text() in enough:
        return
    print(f"Installing into {ENVIRONMENT}. The first time takes a few minutes.", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True)
    pip: list[str | Path] = [PYTHON, "-m", "pip", "install", "--quiet", "--no-compile"]
    if run([*pip, "-c", "constraints.txt", "--editable", f".{extras}"], cwd=ROOT):
        sys.exit("The installation failed; pip's message stands above.")
    stamp.write_text(digest + extras)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
