"""What a clinic does, on a PC that was set up from the bundle, with and without the C++ runtime."""

import re

import numpy as np

from records.readers.xdf_files import read_session_xdf
from tests.platforms.windows.wine import PATIENCE
from tests.support.console import arrive, browser, choose, press, see
from tests.support.outlets import Amplifier
from tests.support.sessions import events_of, json_of, rows_of, wait_for, write

RESTS = """
signals: {eeg: C3, emg: FCR}
conditions:
  rest:
    phases:
      rest: {lasts: 2 s, measure: rest, show: cross}
blocks: {main: {trials: {rest: 8}}}
"""
SAYING_ITS_PID = "import os, ideomotor.cli; print(os.getpid(), flush=True); ideomotor.cli.main()"


def test_the_demo_speaks_draws_and_ends_with_its_report(pc):
    data = pc.home / "Démo 演示"
    out, _ = pc.ideomotor("demo", "--data", data, "--frames", data / "frames")

    report = pc.linux_path(out.splitlines()[-1])
    assert report.is_relative_to(data)
    assert any(pc.data.glob("Cache/speech/*.wav"))
    assert "3 trials scored" in report.read_text(encoding="utf-8")
    assert json_of(report.with_name("session.json"))["versions"]["system"].startswith("Windows")
    assert {"rest", "reach", "throw"} <= {p.stem.rpartition("_")[2] for p in data.glob("frames/*")}


def test_a_session_over_lsl_is_killed_and_resumed(pc):
    def counted(samples, numbers):
        samples[:, -1] = numbers

    data, protocol = pc.home / "Données 数据", write(pc.home / "repos é.yaml", RESTS)
    common = ("--patient", "王芳", "--display", "none", "--no-report", "--data", data)
    first = ("run", protocol, "--affected", "left", "--rig", "lsl", *common)
    with Amplifier("Ward", ["C3", "FCR_L", "FCR_R", "Counter"], rate=500, shape=counted):
        with pc.start(pc.python, "-c", SAYING_ITS_PID, *first) as run:

            def two_trials_done():
                assert run.poll() is None
                session = next(data.glob("patients/*/sessions/[!.]*"), None)
                return session and len(events_of(session, "result")) >= 2 and session

            session = wait_for(two_trials_done, PATIENCE)
            pc.run("taskkill", "/f", "/pid", run.out().split()[0])
            run.wait(PATIENCE)
        assert json_of(session / "session.json")["status"] == "running"
        (before,) = read_session_xdf(session / "recording.xdf").tracks
        out, _ = pc.ideomotor("run", "--resume", *common)

    assert pc.linux_path(out.splitlines()[-1]) == session
    assert json_of(session / "session.json")["status"] == "completed"
    valid = [row["trial"] for row in rows_of(session / "trials.tsv") if row["valid"] == "true"]
    assert sorted(map(int, valid)) == list(range(1, 9))
    (track,) = read_session_xdf(session / "recording.xdf").tracks
    np.testing.assert_array_equal(track.samples[: len(before.samples)], before.samples)
    counter = track.samples[:, -1]
    # Samples are missing at one place only: while the program was dead.
    assert list(np.flatnonzero(np.diff(counter) != 1)) == [len(before.samples) - 1]


def test_the_shortcut_opens_the_console_in_which_a_session_runs(pc):
    launcher = pc.data / "open-console.html"
    (pc.data / "protocols").mkdir(parents=True)
    write(pc.data / "protocols" / "rests.yaml", RESTS.replace("rest: 8", "rest: 2"))
    pc.run("start", pc.home / "Desktop" / "Ideomotor.lnk")
    wait_for(lambda: launcher.exists() and launcher.stat().st_size, PATIENCE)

    with browser(patience=1000 * PATIENCE) as page:
        page.goto(re.search(r"http://[^\"']+", launcher.read_text(encoding="utf-8"))[0])
        arrive(page, "Patients")
        assert not page.get_by_text("Other users").count()
        press(page, "Add patient")
        page.get_by_label("ID", exact=True).fill("李娜")
        press(page, "Left")
        press(page, "Save")
        arrive(page, "Patient 李娜")
        choose(page, "Protocol", "rests.yaml")
        choose(page, "Rig", "Simulated patient")
        press(page, "Console only")
        press(page, "Check signals")
        see(page, "channels are good.")
        press(page, "Start session")
        arrive(page, "After the session")
        press(page, "Save and open the report")
        see(page.frame_locator("iframe"), "Simulated")
        with page.expect_download() as download:
            press(page, "Support file")
        support = download.value.path().read_text(encoding="utf-8")

    (session,) = pc.data.glob("patients/李娜/sessions/*")
    assert json_of(session / "session.json")["status"] == "completed"
    assert "Windows" in support and "Visual C++ runtime 14.4" in support
    assert [word for word in ("李娜", *pc.user.split(), "Traceback") if word in support] == []
