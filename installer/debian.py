"""The system's packages, on Debian and its kin."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from installer.programs import run, tell

# Windows needs none of these: the wheels and the graphics driver bring what they hold.
DEBIAN_PACKAGES = [
    "libegl1", "libegl-mesa0", "libgl1", "libgl1-mesa-dri", "libglx-mesa0", "libportaudio2",
]  # fmt: skip
DEBIAN_TEST_PACKAGES = [
    "chromium", "gcc", "git", "libasound2-plugins", "libc6-dev", "pulseaudio", "pulseaudio-utils",
    "xdotool", "xvfb",
]  # fmt: skip
EXTRAS = {"test": "[test]", "benchmarks": "[test,benchmark]"}


def install_system_packages(packages: list[str]) -> None:
    if sys.platform != "linux" or not shutil.which("apt-get"):
        return
    query = ["dpkg-query", "--show", "--showformat=${Package} ${Status}\n", *packages]
    listed = subprocess.run(query, capture_output=True, text=True).stdout.splitlines()
    missing = [name for name in packages if f"{name} install ok installed" not in listed]
    if not missing:
        return
    tell(f"Installing system packages: {' '.join(missing)}")
    apt: list[str | Path] = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    if os.geteuid() != 0:
        apt = ["sudo", *apt] if shutil.which("sudo") else []
    if apt:
        run([*apt, "update"])
    if not apt or run([*apt, "install", "--yes", "--no-install-recommends", *missing]):
        tell(f"Going on without them. As root: apt-get install {' '.join(missing)}")
