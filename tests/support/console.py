"""A console in its own process, and a real browser that can reach nothing else."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress

import psutil
from playwright.sync_api import expect, sync_playwright

from tests.support.sessions import ideomotor

LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 768, "height": 1024}
PATIENCE = 90_000  # ms
_OFFLINE = (
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)  # fmt: skip


@contextmanager
def running(data):
    """Yields the address with its token. An exception in the console is a failure."""
    # NiceGUI behaves otherwise if it sees that pytest runs.
    env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
    command = ("console", "--data", data, "--no-browser")
    with tempfile.TemporaryFile("w+") as log, ideomotor(*command, env=env, stderr=log) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            children = psutil.Process(server.pid).children(recursive=True)
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(20)
            for child in children:  # sessions outlive their console
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            log.seek(0)
            print(logged := log.read(), end="", file=sys.stderr)
        assert "Traceback" not in logged


@contextmanager
def browser(patience=PATIENCE):
    """Yields a page. A script's error, a dialog or a request to elsewhere is a failure."""
    faults = []

    def check(request):
        if not re.match(r"http://127\.0\.0\.1:|data:|blob:|file:", request.url):
            faults.append(request.url)

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=_OFFLINE
        )
        page = chromium.new_context(viewport=LAPTOP, reduced_motion="reduce").new_page()
        page.set_default_timeout(patience)
        expect.set_options(timeout=patience)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on(
            "console", lambda line: "Content Security" in line.text and faults.append(line.text)
        )
        page.on("request", check)
        try:
            yield page
        finally:
            chromium.close()
    assert not faults, faults


def arrive(page, heading):
    """Waits for the page of this name, and for its line to the console."""
    expect(page.get_by_role("heading", level=1)).to_have_text(heading)
    page.wait_for_function("window.did_handshake")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).or_(
        page.get_by_role("link", name=name, exact=True)
    ).last.click()


def choose(page, label, option):
    page.locator(".q-select", has=page.get_by_text(label, exact=True)).click()
    page.get_by_role("option", name=option).first.click()


def see(page, words):
    expect(page.get_by_text(words).filter(visible=True).first).to_be_visible()
