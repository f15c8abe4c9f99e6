"""These tests run only through `tests/platforms/run`."""

import os

import pytest

_DISPLAY = os.environ.get("DISPLAY", "")


@pytest.fixture(scope="session", autouse=True)
def _in_the_chroot(_isolated):
    """Monado and LSL listen on every interface, so the network must be a private one."""
    if not os.environ.get("IDEOMOTOR_PLATFORM_TESTS"):
        pytest.exit("Start the platform tests with tests/platforms/run.", 1)
    os.environ["DISPLAY"] = _DISPLAY
