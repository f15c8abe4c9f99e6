"""OpenXR with no runtime behind it. tests/platforms/monado has one."""

import json
import subprocess
import sys

import pytest

from game.displays.openxr_installed import installed_runtimes
from tests.support.sessions import PATIENT, ideomotor, needs, write

pytestmark = needs()


@pytest.fixture
def manifests(monkeypatch, tmp_path):
    for name in ("XDG_CONFIG_HOME", "XDG_CONFIG_DIRS", "XDG_DATA_DIRS"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("XR_RUNTIME_JSON", str(tmp_path / "absent.json"))
    (folder := tmp_path / "openxr" / "1").mkdir(parents=True)
    return folder


def refusal(data):
    options = ("--rig", "simulated", "--display", "openxr", "--data", data)
    with ideomotor("run", "demo", *PATIENT, *options) as run:
        _, err = run.communicate(timeout=120)
    assert run.returncode == 2, err
    assert not list(data.glob("patients/*"))
    return err


def test_with_no_runtime_it_says_what_to_install(manifests, tmp_path):
    if installed_runtimes():
        pytest.skip("needs a computer with no OpenXR runtime in /etc")
    (line,) = refusal(tmp_path / "data").splitlines()
    assert "No OpenXR runtime is installed" in line and "Steam and then SteamVR" in line


def test_runtimes_that_do_not_answer_are_named_and_damaged_entries_are_not(manifests, tmp_path):
    named = {"runtime": {"name": "Maker VR", "library_path": "absent.so"}}
    write(manifests / "a.json", json.dumps(named))
    write(manifests / "b_vr.json", '{"runtime": {}}')
    for number, damaged in enumerate(("", "[]", "{}", '{"runtime": 1}')):
        write(manifests / f"damaged{number}.json", damaged)
    (manifests / "active_runtime.json").symlink_to("a.json")
    (manifests / "gone.json").symlink_to("nowhere")
    assert "No OpenXR runtime answers. Installed: Maker VR and b_vr." in refusal(tmp_path / "data")


def test_pyopenxrs_own_layer_is_not_loaded():
    """On Windows it needs Visual Studio's debug runtime."""
    code = "import game.displays.openxr_runtime; print(open('/proc/self/maps').read())"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "libopenxr_loader" in loaded and "XrApiLayer" not in loaded
