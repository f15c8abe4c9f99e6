"""The console as a therapist uses it, in real Chromium."""

import re
import threading
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from devices.rig import load_rig
from foundation.lsl import load_lsl
from records.patients import find_patient
from tests.support.console import TABLET, arrive, browser, choose, press, running, see
from tests.support.sessions import SHORT_PROTOCOL, events_of, json_of, needs, write

pytestmark = needs("chromium")

MARKUP = "<img src=x onerror=alert(1)> {{7*7}} ${alert(2)} `</script> =1+1 ../x"
# Without a graphics card, a body takes a core to draw, and under load the frames would stall.
PLAIN = re.sub(r"\n  ([\w-]+):\n", r"\g<0>    show: cross\n", SHORT_PROTOCOL)
PROTOCOL = f"""# Kept as typed.{PLAIN}
title: '{MARKUP}'
phrases: {{one_point: '{MARKUP}'}}
feedback: {{voice: no}}
questions:
  liked: {{ask: '{MARKUP}?', answers: [Not much, A lot]}}
"""


@pytest.fixture
def data(tmp_path):
    return tmp_path / "我的 data"


@pytest.fixture
def page(data):
    with running(data) as address, browser() as page:
        assert address
        page.goto((data / "open-console.html").as_uri())
        arrive(page, "Patients")
        yield page


def add_a_patient(page):
    press(page, "Add patient")
    page.get_by_label("ID", exact=True).fill("../<b>x")
    press(page, "Left")
    press(page, "Save")
    see(page, "'../<b>x' cannot be a patient's ID")
    page.get_by_label("ID", exact=True).fill("007")
    page.get_by_label("Date of stroke").fill("2025-03-14")
    page.get_by_label("Notes").fill(MARKUP)
    press(page, "Save")
    arrive(page, "Patient 007")
    see(page, MARKUP)
    press(page, "Add scores")
    page.get_by_label("Fugl-Meyer arm").fill("21")
    press(page, "Save")
    see(page, "Fugl-Meyer arm 21")


def edit_a_protocol(page):
    press(page, "Protocols")
    page.get_by_role("link", name="Basketball in a minute").click()
    arrive(page, "demo")
    page.locator(".cm-content").click()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(PROTOCOL)
    page.keyboard.type("language: e", delay=60)  # so that checks come back while it is typed
    wrong = page.locator(".cm-line.wrong")
    expect(wrong).to_contain_text("language: 'e' is not a language code")
    see(page, f"Line {PROTOCOL.count(chr(10)) + 1}: language")
    page.keyboard.type("n")
    see(page, "No problems. The session lasts 18 s.")
    expect(wrong).to_have_count(0)

    page.get_by_label("shots: shot").fill("100")
    see(page, "The session lasts 7 min 34 s.")
    page.reload()
    arrive(page, "demo")
    page.get_by_role("tab", name="Timeline").click()
    see(page, "100 trials, 7 min 30 s")
    press(page, "Save as a copy")
    page.get_by_label("Name").fill("ward 3")
    page.keyboard.press("Enter")
    arrive(page, "ward-3.yaml")


def run_a_session(page):
    press(page, "Patients")
    press(page, "007")
    arrive(page, "Patient 007")
    press(page, "Check signals")
    see(page, "Choose a protocol, a rig and a display.")  # the simulator is never the default
    choose(page, "Protocol", "ward-3.yaml")
    choose(page, "Rig", "Simulated patient")
    press(page, "Console only")
    press(page, "Check signals")
    see(page, "All 22 channels are good.")
    expect(page.locator(".traces polyline")).to_have_count(22)
    press(page, "Start session")

    arrive(page, MARKUP)
    page.get_by_role("listitem").first.wait_for()
    press(page, "Pause")
    see(page, "Paused by the therapist.")
    page.reload()
    arrive(page, MARKUP)
    see(page, "Paused by the therapist.")
    expect(page.get_by_role("img", name=re.compile(r"^Effort: \d+ of \d+ \("))).to_be_visible()
    page.wait_for_function("document.querySelector('.view img').naturalWidth > 0")
    page.get_by_label("Note for the record").fill(MARKUP)
    press(page, "Add note")
    expect(page.get_by_role("log")).to_contain_text(MARKUP)
    press(page, "Easier")
    press(page, "Resume")
    see(page, "Running")
    press(page, "Protocols")
    arrive(page, "Protocols")
    page.set_viewport_size(TABLET)
    page.mouse.wheel(0, 5000)
    expect(page.get_by_role("button", name="Stop")).to_be_in_viewport(ratio=1)
    press(page, "Stop")
    page.get_by_role("link", name="Ended").click()


def go_on_and_stop_again(page):
    arrive(page, "After the session")
    press(page, "Go on with the session")
    arrive(page, "Before the start")
    press(page, "Start session")
    see(page, "Running")
    press(page, "Stop")


def test_from_a_new_patient_to_the_progress_page(page, data):
    add_a_patient(page)
    edit_a_protocol(page)
    run_a_session(page)
    go_on_and_stop_again(page)

    arrive(page, "After the session")
    see(page, f"{MARKUP}?")
    press(page, "A lot")
    press(page, "8")
    press(page, "Save and open the report")
    document = page.frame_locator("iframe")
    expect(document.get_by_role("heading", level=1)).to_contain_text(MARKUP)
    press(page, "Progress")
    expect(document.get_by_role("heading", level=1)).to_have_text("Progress of 007")
    for words in ("Simulated data", "Affected side's strength", "Fugl-Meyer arm"):
        see(document, words)
    press(page, "For the patient")
    see(document, "Your training")

    saved = (data / "protocols/ward-3.yaml").read_text("utf-8")
    assert saved.startswith("# Kept as typed.") and "\nlanguage: en\n" in saved
    (folder,) = data.glob("patients/007/sessions/*")
    details = json_of(folder / "session.json")
    assert (details["status"], details["comfort"]) == ("stopped", 8)
    assert details["answers"]["liked"]["answer"] == "A lot"
    events = events_of(folder)
    assert {"pause", "resume", "note", "interrupted"} <= {event.kind for event in events}
    assert [event.data["text"] for event in events if event.kind == "note"] == [MARKUP]


@contextmanager
def amplifier():
    """Seven inputs without names or a unit. The first is flat."""
    lsl, done = load_lsl(), threading.Event()
    outlet = lsl.StreamOutlet(lsl.StreamInfo("Amp <b>", "Data", 7, 1000, "float32", "console-test"))

    def push():
        random, start, sent = np.random.default_rng(0), lsl.local_clock(), 0
        while not done.wait(0.05):
            due = int(1000 * (lsl.local_clock() - start))
            samples = random.normal(0, 20, (due - sent, 7)) * (np.arange(7) > 0)
            outlet.push_chunk(samples.astype(np.float32), start + due / 1000)
            sent = due

    thread = threading.Thread(target=push)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def tab_to(page, name):
    """Presses Tab until what has this name has the focus."""
    named = """name => {
        const at = document.activeElement;
        return at != document.body && (at.getAttribute('aria-label') || at.innerText).endsWith(name)
    }"""
    for _ in range(60):
        if page.evaluate(named, name):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab does not reach '{name}'")


def enter(page, name):
    tab_to(page, name)
    assert page.evaluate("getComputedStyle(document.activeElement).boxShadow") != "none"
    page.keyboard.press("Enter")


def test_a_new_rig_and_a_start_by_keyboard_alone(page, data):
    def type_into(name, text):
        tab_to(page, name)
        page.keyboard.type(text)

    def select(name, option):
        tab_to(page, name)
        page.keyboard.press("Enter")
        see(page.get_by_role("listbox"), option)
        while option not in page.locator(".q-manual-focusable--focused").all_inner_texts():
            page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
        expect(page.get_by_role("listbox")).to_have_count(0)

    find_patient(data, "P1", "left").save()
    with amplifier():
        enter(page, "Rigs")
        arrive(page, "Rigs")
        enter(page, "Add a rig")
        see(page, "'Amp <b>' (type 'Data'): 7 channels at 1000 Hz")
        for number, name in enumerate(("C3", "Cz", "C4", "FPL_L", "FCR_L", "FPL_R"), 1):
            type_into(f"Input {number}", name)
        select("Right flexor carpi radialis", "Input 7")
        type_into("Name", "Ward 3")
        enter(page, "Save rig")
        expect(page.get_by_role("alert")).to_contain_text("unit")
        select("Unit", "Microvolts")
        enter(page, "Save rig")
        arrive(page, "Rigs")
        assert load_rig(data / "rigs/Ward-3.yaml").emg["FCR_R"].electrode == "E7"

        enter(page, "Patients")
        arrive(page, "Patients")
        page.keyboard.type("p1\n")
        arrive(page, "Patient P1")
        enter(page, "Check signals")
        see(page, "The source lacks FC5")
        enter(page, "Use the rig's electrodes for this session")
        page.wait_for_url("**eeg=C3+Cz+C4")
        expect(page.get_by_role("alert")).to_have_text("errorC3: flat, check the gel")
        expect(page.locator(".electrode.bad text")).to_have_text("C3")
        enter(page, "Test sound")
        see(page, "No cue will be heard")
        enter(page, "Start anyway")
        arrive(page, "The session did not start")
        see(page, "SteamVR")
        enter(page, "Back to the patient")
        arrive(page, "Patient P1")
        page.get_by_text("Headset (OpenXR)").click()
        enter(page, "Check signals")
        arrive(page, "Before the start")
        enter(page, "Test headset")
        see(page, "Headset (OpenXR): No OpenXR runtime")


def test_a_list_is_previewed_imported_and_exported_and_a_cue_is_heard(page, data):
    replace(find_patient(data, "P2", "right"), brunnstrom=2).save()
    listed = "ID;Affected side;Brunnstrom;Date of stroke;Notes\n"
    listed += f"007;L;3;03/04/2025;{MARKUP}\nP2;R;4;;=1+1\n"
    press(page, "Import")
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a file")
    chooser.value.set_files(write(data.parent / "ward.csv", listed))
    see(page, "ward.csv, line 2: Date of stroke: '03/04/2025' can be read")
    press(page, "3 April")
    see(page, "1 new, 1 changed, 0 unchanged")
    see(page, "Brunnstrom stage: 2 → 4")
    assert find_patient(data, "P2").brunnstrom == 2
    press(page, "Import")
    expect(page.get_by_role("row", name="007")).to_contain_text("2025-04-03")
    arrive(page, "Patients")
    press(page, "Export")
    with page.expect_download() as download:
        page.get_by_text("CSV").click()
    exported = download.value.path().read_text("utf-8-sig")
    assert "\n007,left" in exported and ",'=1+1," in exported

    (data / "protocols").mkdir()
    cue = "<b>Reach</b> for ../the ball."
    write(
        data / "protocols/cue.yaml",
        f"blocks:\n  a:\n    opening:\n      b: {{lasts: 0.2 s, say: {cue}}}",
    )
    page.goto(f"{page.url}protocols/cue.yaml")
    arrive(page, "cue.yaml")
    page.get_by_role("tab", name="Cues").click()
    press(page, f"Play: {cue}")
    see(page, "and its phase lasts 0.2 s.")
    page.wait_for_function("document.querySelector('audio').duration > 1")
