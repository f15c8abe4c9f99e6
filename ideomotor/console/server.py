"""Starting the console: one for each data folder, on loopback only."""

import logging
import signal
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from filelock import FileLock, Timeout
from nicegui import app, ui

from foundation.errors import explaining
from foundation.folders import keep_private
from ideomotor.console import background
from ideomotor.console.files import add_file_routes
from ideomotor.console.guard import LOOPBACK, Guard, forwarding_page
from ideomotor.console.pages.routes import add_pages
from ideomotor.console.workspace import Workspace
from ideomotor.logs import ConsoleLog
from ideomotor.terminal import tell

# The browser is given this private file, since other users can read a command line.
_LAUNCHER = "open-console.html"
_STATIC = Path(__file__).parent / "static"


def serve(data: Path, port: int, *, browser: bool) -> None:
    """Until Ctrl-C. Sessions that run go on after that."""
    data = data.absolute()
    if warning := keep_private(data):
        tell(warning)
    try:
        with FileLock(data / ".console.lock", timeout=0):
            _run(Workspace(data, warning), port, browser)
    except Timeout:
        tell("The console for this folder runs already. This file opens it:")
        print(data / _LAUNCHER)
        if browser:
            webbrowser.open((data / _LAUNCHER).as_uri())


def _run(space: Workspace, port: int, browser: bool) -> None:
    with explaining(f"Cannot use port {port}", "Leave out --port."):
        listener = socket.create_server((LOOPBACK, port))
    guard = Guard(_application(space), listener.getsockname()[1])
    launcher = space.data / _LAUNCHER

    def announce() -> None:
        launcher.touch(mode=0o600)
        launcher.write_text(forwarding_page(guard.address), encoding="utf-8")
        tell("The console is at this address, on this computer only. Ctrl-C closes it.")
        print(guard.address, flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=[launcher.as_uri()], daemon=True).start()

    def tidy_up() -> None:
        launcher.unlink(missing_ok=True)
        background.stop_workers()

    app.on_startup(announce)
    app.on_shutdown(tidy_up)
    config = uvicorn.Config(
        guard,
        log_level="warning",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    logging.basicConfig(
        handlers=[logging.StreamHandler(), log := ConsoleLog(space.data)], format="%(message)s"
    )
    logging.getLogger("uvicorn").addHandler(log)  # it passes nothing on
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # to end in order, as on Ctrl-C
    with listener, suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def _application(space: Workspace) -> FastAPI:
    application = FastAPI(openapi_url=None)
    add_file_routes(application, space)
    add_pages(space)
    ui.add_css((_STATIC / "console.css").read_text(encoding="utf-8"), shared=True)
    app.colors(primary="#00694d", negative="#b3261e", positive="#00694d")
    ui.run_with(
        application,
        title="Ideomotor",
        favicon=(_STATIC / "mark.svg").read_text(encoding="utf-8"),
        language="en-US",
        tailwind=False,
        reconnect_timeout=15,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    return application
