import os
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from foundation.lsl import load_lsl
from ideomotor.cli import main
from tests.support.scripted import Script
from tests.support.sessions import process, wait_for, write

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """No test reaches the user's data, screen, sound card or network."""
    home = tmp_path_factory.mktemp("home")
    (home / "alsa.conf").write_text("pcm.absent { type hw card 31 }")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IDEOMOTOR_DATA", str(home / "data"))
        patch.setenv("IDEOMOTOR_CACHE", str(home / "cache"))
        patch.setenv("ALSA_CONFIG_PATH", str(home / "alsa.conf"))
        patch.setenv("IDEOMOTOR_LSL_SESSION", f"test{os.getpid()}")
        patch.delenv("DISPLAY", raising=False)
        load_lsl()
        yield


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("IDEOMOTOR_TEST_DATA")
    if not folder:
        pytest.skip(
            "needs the public recordings: set IDEOMOTOR_TEST_DATA (docs/development/testing.md)"
        )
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


@pytest.fixture
def sound_server():
    """The environment for a PulseAudio sink with no speaker, to be heard at room.monitor."""
    with tempfile.TemporaryDirectory() as name:  # a socket's path must be short
        home = Path(name)
        alsa = write(home / "alsa.conf", "pcm.default { type pulse }\nctl.default { type pulse }\n")
        env = os.environ | {"HOME": name, "XDG_RUNTIME_DIR": name, "ALSA_CONFIG_PATH": str(alsa)}
        env["PULSE_SERVER"] = f"unix:{home / 'socket'}"
        server = (
            "pulseaudio", "-n", "--exit-idle-time=-1", "--disable-shm",
            f"--load=module-native-protocol-unix auth-anonymous=1 socket={home / 'socket'}",
            "--load=module-null-sink sink_name=room rate=44100 norewinds=1",
        )  # fmt: skip
        with process(*server, env=env):
            wait_for(
                lambda: (
                    not subprocess.run(["pactl", "info"], env=env, capture_output=True).returncode
                )
            )
            yield env
