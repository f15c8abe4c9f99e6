"""Requests as a browser would make them, to a console that this test starts."""

import http.client
import socket
import sys
from contextlib import closing
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest

from records.patients import find_patient
from tests.support import console
from tests.support.sessions import write

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
POLLING = "/_nicegui_ws/socket.io/?EIO=4&transport=polling"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
REPORT = "/files/patients/P1/sessions/2025-01-01_100000_a/report.html"
PATHS = ["/", "/patients/P1", "/files/patients.csv", REPORT, "/favicon.ico", POLLING]


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    home = tmp_path_factory.mktemp("console")
    data = home / "data"
    data.mkdir(mode=0o755)
    find_patient(data, "P1", "left").save()
    sessions = data / "patients/P1/sessions"
    for name in "ab":
        (sessions / f"2025-01-01_100000_{name}").mkdir(parents=True)
    write(sessions / "2025-01-01_100000_a/report.html", "A report")
    for name in ("report.html", "progress.html", "outside.yaml"):
        write(home / name, "title: confidential")
    if sys.platform != "win32":
        (sessions / "2025-01-01_100000_b/report.html").symlink_to(home / "report.html")

    with console.running(data) as address:
        parts = urlsplit(address)

        def ask(path, headers, method="GET"):
            with closing(http.client.HTTPConnection(parts.netloc, timeout=60)) as connection:
                connection.request(method, path, headers=headers)
                answer = connection.getresponse()
                text = "" if answer.status == 101 else answer.read().decode()
                return SimpleNamespace(status=answer.status, text=text, headers=answer.headers)

        cookie = ask(f"/?{parts.query}", {}).headers["Set-Cookie"]
        yield SimpleNamespace(
            ask=ask,
            data=data,
            port=parts.port,
            query=parts.query,
            cookie=cookie,
            own={"Cookie": cookie.partition(";")[0], "Origin": f"http://{parts.netloc}"},
        )


def test_every_request_needs_the_token(served):
    origin, wrong = {"Origin": served.own["Origin"]}, {"Cookie": served.own["Cookie"][:-1] + "é"}
    for path in PATHS:
        assert served.ask(path, served.own).status == 200, path
        assert served.ask(path, origin).status == 403
        assert served.ask(path, origin | wrong).status == 403
    assert served.ask(f"/?{served.query[:-1]}", {}).status == 403
    assert served.ask(SOCKET, UPGRADE | served.own).status == 101
    assert served.ask(SOCKET, UPGRADE | origin).status == 403
    assert "HttpOnly" in served.cookie and "SameSite=strict" in served.cookie


def test_another_origin_or_host_is_refused_even_with_the_token(served):
    # These are only headers. Every request goes to the console itself.
    for foreign in (
        {"Origin": "http://other.invalid"},
        {"Origin": f"http://127.0.0.1:{served.port + 1}"},
        {"Origin": "null"},
        {"Host": f"other.invalid:{served.port}", "Origin": f"http://other.invalid:{served.port}"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert {served.ask(path, served.own | foreign).status for path in PATHS} == {403}
        assert served.ask(SOCKET, UPGRADE | served.own | foreign).status == 403
    unnamed = {"Cookie": served.own["Cookie"]}
    assert served.ask(SOCKET, UPGRADE | unnamed).status == 403
    assert served.ask(POLLING, unnamed, "POST").status == 403
    assert served.ask(f"/?{served.query}", {"Host": "other.invalid"}).status == 403


@pytest.mark.parametrize(
    "path",
    [
        "/files/patients/../../progress.html",
        "/files/patients/..%2F../progress.html",
        "/files/patients/..%5C../progress.html",
        "/files/patients/P1/sessions/..%2F..%2F..%2F../report.html",
        "/files/patients/P1/sessions/%2E%2E/report.html",
        "/files/patients/P1/sessions/2025-01-01_100000_b/report.html",
        "/files/patients/P1/patient.json",
    ],
)
def test_no_file_outside_the_data_folder_is_served(served, path):
    answer = served.ask(path, served.own)
    assert answer.status in (404, 422) and "confidential" not in answer.text


def test_stored_pages_run_no_script_and_are_not_cached(served):
    headers = served.ask(REPORT, served.own).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert headers["Cache-Control"] == "no-store"


def test_it_listens_on_loopback_only_and_keeps_its_folder_private(served):
    ours = [c for child in psutil.Process().children() for c in child.net_connections()]
    assert {c.laddr.ip for c in ours if c.status == "LISTEN" and c.laddr.port == served.port} == {
        "127.0.0.1"
    }
    if sys.platform != "win32":
        assert served.data.stat().st_mode & 0o077 == 0
        assert (served.data / "open-console.html").stat().st_mode & 0o077 == 0


def test_a_second_start_leads_to_the_first(served, cli):
    launcher = cli("console", "--data", served.data, "--no-browser").path
    assert served.query in launcher.read_text("utf-8")


def test_a_port_in_use_is_a_plain_mistake(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Cannot use port {port}" in cli("console", "--port", port, expect=2).err
