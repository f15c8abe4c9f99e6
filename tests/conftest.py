import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from foundation.lsl import load_lsl
from ideomotor.cli import main
from tests.support.scripted import Script
from tests.support.sessions import process

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """No test reaches the user's data, screen, sound card or network."""
    home = tmp_path_factory.mktemp("home")
    (home / "alsa.conf").write_text("pcm {}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IDEOMOTOR_DATA", str(home / "data"))
        patch.setenv("IDEOMOTOR_CACHE", str(home / "cache"))
        patch.setenv("ALSA_CONFIG_PATH", str(home / "alsa.conf"))
        patch.delenv("DISPLAY", raising=False)
        load_lsl()
        yield


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("IDEOMOTOR_TEST_DATA")
    if not folder:
        pytest.skip("needs the public recordings: set IDEOMOTOR_TEST_DATA (docs/development.md)")
    return Path(folder)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """The command line, in this process, with a data folder of the test's own."""
    monkeypatch.setenv("IDEOMOTOR_DATA", str(tmp_path / "data"))

    def call(*arguments, expect=0):
        monkeypatch.setattr(sys, "argv", ["ideomotor", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        assert stop.value.code == expect, err
        return SimpleNamespace(out=out, err=err, path=Path(out.splitlines()[-1]) if out else None)

    return call


@pytest.fixture
def script(monkeypatch, tmp_path):
    return Script(monkeypatch, tmp_path / "data")


@pytest.fixture
def screen():
    """The DISPLAY of a virtual screen."""
    with process(
        "Xvfb", "-displayfd", 1, "-nolisten", "tcp", "-screen", 0, "1400x900x24"
    ) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()
        server.wait()
