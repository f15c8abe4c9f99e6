import ast
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.specifiers import SpecifierSet

from bootstrap import PYTHONS, objection

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("python", "found"),
    [
        (("3.15", "win-amd64", None), "Python 3.15"),
        (("3.9", "linux-x86_64", None), "Python 3.9"),
        (("3.12", "win32", None), "32-bit"),
        (("3.12", "win-arm64", None), "ARM"),
        (("3.14", "win-amd64", 1), "free-threaded"),
    ],
)
def test_a_python_without_wheels_is_told_which_to_take(python, found):
    said = objection(*python, PYTHONS)
    assert "needs 64-bit Python 3.11 to 3.14" in said and found in said


def test_pip_and_the_double_click_accept_the_same_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    versions = [f"3.{minor}" for minor in range(30)]
    assert list(SpecifierSet(project["requires-python"]).filter(versions)) == PYTHONS
    assert [v for v in versions if not objection(v, "win-amd64", 0, PYTHONS)] == PYTHONS
    script = (ROOT / "Install Ideomotor.cmd").read_bytes().decode("ascii")
    assert f"({' '.join(reversed(PYTHONS))})" in script
    assert f"wanted={PYTHONS[0]} to {PYTHONS[-1]}" in script
    assert script.count("\n") == script.count("\r\n")  # or cmd loses its labels


def test_the_refusal_comes_before_all_that_needs_a_new_python(tmp_path):
    ast.parse((ROOT / "bootstrap.py").read_bytes(), feature_version=(3, 4))
    shutil.copy(ROOT / "bootstrap.py", tmp_path)
    (tmp_path / "python-version.txt").write_text("3.99")
    command = [sys.executable, tmp_path / "bootstrap.py", "install"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("Ideomotor needs 64-bit Python 3.99, from python.org.")
