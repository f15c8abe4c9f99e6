"""Install Ideomotor into .venv beside this file, then run it.

python bootstrap.py demo           or any other ideomotor command
python bootstrap.py test           all checks; further arguments go to pytest
python bootstrap.py benchmarks     each at a tiny size, to see that it runs
python bootstrap.py install        for this account instead, with a shortcut to the console
python bootstrap.py bundle FOLDER  what a Windows PC with no internet needs to install it
"""

# Any Python may meet this file, so it keeps to what even 2.7 can read.
# ruff: noqa: PTH100, PTH110, PTH118, PTH120, PTH123, UP031

import os
import sys
import sysconfig

PYTHONS = ["3.11", "3.12", "3.13", "3.14"]  # Panda3D and h5py have no wheels for later ones


def objection(version, platform, free_threaded, wanted):
    """Why a Python will not do, if so."""
    if version not in wanted:
        found = "Python " + version
    elif platform in ("win32", "win-arm64"):
        found = "a Python for 32-bit or ARM processors"
    elif free_threaded:
        found = "a free-threaded Python"
    else:
        return None
    span = wanted[0] if len(wanted) == 1 else wanted[0] + " to " + wanted[-1]
    return "Ideomotor needs 64-bit Python %s, from python.org. This is %s." % (span, found)


def wanted_pythons():
    """A bundle's wheels fit one version."""
    path = os.path.join(os.path.dirname(os.path.abspath(__file__)), "python-version.txt")
    if not os.path.exists(path):
        return PYTHONS
    with open(path) as file:
        return [file.read().strip()]


if __name__ == "__main__":
    problem = objection(
        "%d.%d" % sys.version_info[:2],
        sysconfig.get_platform(),
        sysconfig.get_config_var("Py_GIL_DISABLED"),
        wanted_pythons(),
    )
    if problem or sys.argv[1:] == ["--check-python"]:
        sys.exit(problem)
    from installer.commands import main

    sys.exit(main(sys.argv[1:], PYTHONS))
