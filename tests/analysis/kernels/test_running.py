import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numba
import pytest

from analysis.kernels import running

PROGRAM = """
from running import kernel
from other import value

@kernel
def answer():
    return value()

print(answer(), sum(answer.stats.cache_hits.values()))
"""
OTHER = "from running import part\n@part\ndef value():\n    return {}\n"


@pytest.fixture
def start(tmp_path):
    """Starts a kernel in a folder where no cache can be made, even by root."""
    folder = tmp_path / "installed"
    folder.mkdir()
    shutil.copy(running.__file__, folder)
    (folder / "__pycache__").touch()
    (folder / "program.py").write_text(PROGRAM)
    (folder / "other.py").write_text(OTHER.format(1))

    def start(cache):
        env = os.environ | {"XDG_CACHE_HOME": str(cache), "NUMBA_CACHE_DIR": ""}
        command = [sys.executable, folder / "program.py"]
        return subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True)

    return start


def printed(process):
    return process.communicate(timeout=300)[0].split()


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache folder as Linux does")
def test_a_read_only_install_shares_a_cache_that_follows_every_file(start, tmp_path):
    cache, nowhere = tmp_path / "cache", Path(os.devnull) / "cache"
    together = [start(cache), start(cache), start(nowhere)]
    assert [printed(process)[0] for process in together] == ["1", "1", "1"]
    assert printed(start(cache)) == ["1", "1"]
    (tmp_path / "installed" / "other.py").write_text(OTHER.format(2))
    assert printed(start(cache)) == ["2", "0"]


@pytest.mark.parametrize(("limit", "expected"), [("", 8), ("1", 1), ("99", 8), ("0", 8), ("a", 8)])
def test_a_workers_thread_limit_is_respected(monkeypatch, limit, expected):
    monkeypatch.setattr(numba, "threading_layer", lambda: "omp")
    monkeypatch.setattr(numba, "get_num_threads", lambda: 8)
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    assert running.thread_count() == expected


def test_work_goes_to_as_many_threads_as_are_asked_for(monkeypatch):
    monkeypatch.setattr(running, "thread_count", lambda: 3)
    meeting = threading.Barrier(3, timeout=20)  # breaks unless three are at work together
    running.in_chunks(lambda _: meeting.wait(), 6, 1)
