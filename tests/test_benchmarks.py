"""Every benchmark runs, at a tiny size: `python bootstrap.py benchmarks`. Nothing is timed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.parts import NO_DATA

ROOT = Path(__file__).parents[1]
MODULES = {path.stem for path in ROOT.glob("benchmarks/*.py")}
USED_BY_OTHERS = {"acting", "parts", "plain_mne"}
LINUX_ONLY = {"analysis"}
# Each run of those that need arguments. Any other module is run with none.
ARGUMENTS = {
    "every_protocol": ["{ideomotor}"],
    "frames": ["1"],
    "gallery": ["{folder}", "{folder} --efforts late"],
    "live": ["1"],
    "soak": ["live", "virtual"],
}


@pytest.mark.benchmarks
@pytest.mark.parametrize(
    ("module", "arguments"),
    [(name, one) for name in sorted(MODULES - USED_BY_OTHERS) for one in ARGUMENTS.get(name, [""])],
)
def test_it_runs(module, arguments, tmp_path):
    if module in LINUX_ONLY and sys.platform != "linux":
        pytest.skip("measures memory as Linux reports it")
    places = {
        "folder": tmp_path,
        "ideomotor": shutil.which("ideomotor", path=Path(sys.executable).parent),
    }
    words = [word.format(**places) for word in arguments.split()]
    done = subprocess.run(
        [sys.executable, "-m", f"benchmarks.{module}", *words],
        cwd=ROOT,
        env=os.environ | {"IDEOMOTOR_TINY_BENCHMARKS": "1", "PYTHONUTF8": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    print(done.stdout)
    if NO_DATA in done.stderr:
        pytest.skip(NO_DATA)
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr, done.stderr  # of a thread, or of another process
    assert done.stdout.strip()
