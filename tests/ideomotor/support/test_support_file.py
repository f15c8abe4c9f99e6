"""Names and IDs are planted wherever one could get in."""

import logging
import subprocess
import sys
from dataclasses import replace

import pytest

from foundation.text_files import write_json
from ideomotor import cli as command_line
from ideomotor.logs import ConsoleLog, add_to_log
from ideomotor.support import findings
from ideomotor.support.screening import screened_log, screened_name
from records.patients import find_patient
from tests.support.outlets import Amplifier

# The last ones are no stored patient's, so no list could have told of them.
PLANTED = ("Okafor", "P0815", "王芳", "Zoë", "Brandt", "1951-03-07", "Nobody-Knows", "李娜", "Rose")


def crash(code, cwd):
    done = subprocess.run(
        [sys.executable, "-Xutf8", "-Xfaulthandler", "-c", code], cwd=cwd, capture_output=True
    )
    return done.stderr.decode()


def test_the_file_tells_of_faults_and_devices_and_of_no_one(cli, tmp_path, monkeypatch):
    data = tmp_path / "Okafor's data"
    monkeypatch.setenv("IDEOMOTOR_DATA", str(data))
    patient = find_patient(data, "P0815", "left")
    replace(patient, notes="Zoë Brandt, born 1951-03-07").save()
    find_patient(data, "王芳", "right").save()
    (session := patient.folder / "sessions" / "1951-03-07_101500_Okafor").mkdir(parents=True)
    reason = f"Cannot make a session in {session}: No space left on device."
    write_json(session / "session.json", {"status": "failed", "reason": reason})

    (tmp_path / "Rose.py").write_text("def Okafor():\n    open('李娜/Nobody-Knows')  # Brandt\n")
    add_to_log(data, "sessions", crash("import Rose; Rose.Okafor()", tmp_path))
    add_to_log(data, "sessions", crash("import os; os.abort()  # Zoë", tmp_path))
    ConsoleLog(data).handle(logging.makeLogRecord({"msg": "GET /patients/P0815 Rose\n  Brandt"}))
    monkeypatch.setattr(command_line, "app", lambda **_: find_patient(data, "Nobody-Knows", "Rose"))
    monkeypatch.setattr(command_line, "UserError", KeyError)  # so that this one is a crash
    with pytest.raises(Exception, match="Rose"):
        command_line.main()
    monkeypatch.undo()
    outputs = [
        "Headphones (Brandt Buds)",
        "耳机 (王芳AirPods)",
        "Rose’s phone",
        "Speakers (VIVE Pro)",
    ]
    monkeypatch.setattr(findings, "sound_outputs", lambda: outputs)
    logs = "".join(path.read_text(encoding="utf-8") for path in data.glob(".logs/*"))
    assert all(word in logs for word in ("Okafor", "P0815", "李娜", "Nobody-Knows", "Rose"))

    with Amplifier("Okafor P0815", ["C3", "李娜"], kind="EEG", source_id="Brandt"):
        text = cli("support", tmp_path, "--data", data).path.read_text(encoding="utf-8")

    assert [word for word in (*PLANTED, tmp_path.name) if word.casefold() in text.casefold()] == []
    for useful in (
        "Ideomotor 0.", "\nnumpy 2.", "Speakers (VIVE Pro)", "2 channels at 250 Hz; answers",
        "Cannot make a session in … No space left on device", "FileNotFoundError: [Errno 2]",
        'File "records/patients.py", line ', "in find_patient", "Fatal Python error:",
    ):  # fmt: skip
        assert useful in text


def test_a_part_that_fails_is_reported_and_the_rest_written(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(findings, "graphics", lambda: [(tmp_path / "Okafor").read_text()])
    text = cli("support", tmp_path / "s.txt").path.read_text(encoding="utf-8")
    assert "FileNotFoundError" in text and "Okafor" not in text and "== Packages" in text
    assert "exists already" in cli("support", tmp_path / "s.txt", expect=2).err


def test_a_line_that_only_looks_like_a_frame_passes_nothing():
    line = f'  File "{findings.__file__}", line 7, in Okafor'
    assert screened_log(line) == '  File "ideomotor/support/findings.py", line 7, in …'


@pytest.mark.parametrize(
    "name", ["Headset (Rose Li's Buds)", "耳机 (李娜的AirPods)", "Kopfhörer (AirPods von Rose Li)"]
)
def test_a_device_that_is_called_after_a_stranger_loses_the_name(name):
    screened = screened_name(name, "")
    assert not {"Rose", "Li", "李娜"} & {screened[i:j] for j in range(40) for i in range(j)}
    assert screened.startswith(name.partition("(")[0])
