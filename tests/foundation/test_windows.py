"""What can be told about Windows from here. tests/platforms/windows runs the rest under Wine."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from foundation.windows_access import admits_the_public, without_the_public

ROOT = Path(__file__).parents[2]
BUILD = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"][
    "build"
]


@pytest.mark.parametrize("package", BUILD["targets"]["wheel"]["packages"])
def test_whichever_package_a_process_starts_with_loads_the_cpp_runtime(package):
    code = f"import sys, {package}; print('foundation.cpp_runtime' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"True"


def test_a_folder_on_a_second_drive_loses_its_public_and_keeps_named_accounts():
    inherited = (
        "D:AI(D;OICI;FA;;;BG)(A;OICI;FR;;;S-1-5-21-7-1002)(A;OICIID;FA;;;BA)(A;OICIID;FA;;;SY)"
        "(A;OICIID;0x1200a9;;;BU)(A;ID;0x1301bf;;;AU)(A;OICIIOID;SDGXGWGR;;;AU)"
    )
    closed = without_the_public(inherited, "S-1-5-21-7-1001")
    assert closed == (
        "D:P(D;OICI;FA;;;BG)(A;OICI;FR;;;S-1-5-21-7-1002)(A;OICI;FA;;;BA)(A;OICI;FA;;;SY)"
        "(A;OICI;FA;;;S-1-5-21-7-1001)"
    )
    assert not admits_the_public(closed)
    assert all(map(admits_the_public, (inherited, "D:NO_ACCESS_CONTROL", "")))
