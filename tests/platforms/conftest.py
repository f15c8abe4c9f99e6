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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process has all the tests of a PC, and one all of Monado's, which share a port."""
    for item in items:
        pc = item.callspec.params.get("pc") if hasattr(item, "callspec") else None
        item.add_marker(pytest.mark.xdist_group(pc or item.path.parent.name))
