"""The package as it is shipped. Its dependencies are borrowed from this environment."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support.sessions import needs

ROOT = Path(__file__).parents[2]


def call(*command, cwd):
    done = subprocess.run([*map(str, command)], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


@needs("git")
@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_copy_runs_the_demo_outside_the_checkout(tmp_path, way):
    source, home = tmp_path / "source", tmp_path / "环境 one"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    pip = (sys.executable, "-m", "pip")
    offline = ("--no-deps", "--no-build-isolation", "--no-index")
    if way == "wheel":
        call(*pip, "wheel", *offline, source, cwd=tmp_path)
        package = next(tmp_path.glob("*.whl"))
    else:
        git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for step in (["init"], ["add", "."], ["commit", "-m", "test"]):
            call(*git, *step, cwd=source)
        package = f"git+{source.as_uri()}"
    venv.create(home, symlinks=True)
    python = home / "bin" / "python"
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    call(python, "-m", "pip", "install", "--ignore-installed", *offline, package, cwd=tmp_path)
    shutil.rmtree(source)

    assert str(home) in call(python, "-c", "import game; print(game.__file__)", cwd=tmp_path).stdout
    demo = call(home / "bin" / "ideomotor", "demo", "--fast", "--data", "out", cwd=tmp_path)

    assert "no screen" in demo.stderr
    assert "3 trials scored" in Path(demo.stdout.splitlines()[-1]).read_text(encoding="utf-8")
    phases = {path.stem.rpartition("_")[2] for path in tmp_path.glob("out/frames/*.png")}
    assert {"rest", "fist-affected", "reach", "bend", "raise", "throw", "result"} <= phases
