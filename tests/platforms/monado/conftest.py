"""Every test here runs under Khronos's validation layer, and fails if that has a complaint."""

import re

import pytest

from bci.live import acquisition
from game.displays import headset
from tests.platforms.monado.service import MANIFEST, running_monado


@pytest.fixture(autouse=True)
def complaints(monkeypatch, tmp_path):
    """Gives a function that takes the complaints so far."""

    def take():
        text = log.read_text()
        log.write_text("")
        return re.findall(r"\[VALID_(?:ERROR|WARNING).*", text)

    log = tmp_path / "validation.txt"
    monkeypatch.setenv("XR_RUNTIME_JSON", MANIFEST)
    monkeypatch.setenv("XR_ENABLE_API_LAYERS", "XR_APILAYER_LUNARG_core_validation")
    monkeypatch.setenv("XR_CORE_VALIDATION_EXPORT_TYPE", "text")
    monkeypatch.setenv("XR_CORE_VALIDATION_FILE_NAME", str(log))
    yield take
    assert not take()  # with no log, the layer never ran, and this fails too


@pytest.fixture(autouse=True)
def _software_rendering(monkeypatch):
    """A frame can take seconds on a busy processor, and timing is not what is tested here."""
    monkeypatch.setattr(acquisition, "LONGEST_FRAME", 60.0)
    monkeypatch.setattr(headset, "MIRROR_SIZE", (64, 48))


@pytest.fixture
def monado(tmp_path):
    with running_monado(tmp_path / "monado.log", window=False) as service:
        yield service


@pytest.fixture
def monado_on_screen(tmp_path):
    with running_monado(tmp_path / "monado.log", window=True) as service:
        yield service
