import json
import os
import re
import subprocess
from datetime import date
from pathlib import Path

import bids_validator_deno
import edfio
import mne_bids
import numpy as np
import pytest
from deno import find_deno_bin

from foundation.events import Event, Note, Pause
from ideomotor import read_recording
from records.bids.privacy import Censor, subject_labels
from records.readers.discovery import find_recordings
from records.readers.load import load_recording
from tests.support import foreign_files as files
from tests.support.foreign_files import MICROVOLTS, TIMES, events_in
from tests.support.sessions import QUICKLY, SHORT_PROTOCOL, events_of, rows_of, scores_of, write

# None of these may reach the data set.
SECRETS = ("Surname", "Forename", "张三", "1953", "53-04", "APR", "Ward 3", "病房")


def write_study(cli, folder):
    """A session and three other recordings, with a name or a date wherever one can stand."""
    protocol = SHORT_PROTOCOL + (
        "title: For Forename Surname\n"
        "phrases: {two_points: Well done Forename}\n"
        "blocks:\n  Surname warms up: {opening: {hello: {lasts: 1 s, say: Hello Forename}}}\n"
    )
    session = cli(
        "run", write(folder / "Surname.yaml", protocol), "--patient", "Surname-张三",
        "--affected", "left", "--rig", "simulated", "--set", "rig.title=Ward 3", "--seed", 1,
        *QUICKLY,
    ).path  # fmt: skip
    others = folder / "病房 3"
    for name in ("P007", "Forename Surname"):
        (others / name).mkdir(parents=True)
    files.write_edf(
        others / "P007" / "a.edf",
        events=[*files.EVENTS, (3.0, "Mrs Surname coughs")],
        patient=edfio.Patient(name="Surname", birthdate=date(1953, 4, 2)),
    )
    files.write_gtec(others / "P007" / "b.hdf5")
    rows = (
        f"{time + 1.6e9:.3f},Surname,19530402,{a},{b},{c}\n"
        for time, (a, b, c) in zip(TIMES, MICROVOLTS, strict=True)
    )
    header = "Timestamp,Name,DOB,FCR_L (uV),FCR_R (uV),EMG Surname (uV)\n"
    write(others / "Forename Surname" / "emg.csv", header + "".join(rows))
    return session, others


def read_back(file):
    path = mne_bids.get_bids_path_from_fname(file, verbose="error")
    return mne_bids.read_raw_bids(path, verbose="error")


def validator_errors(root):
    """The official validator, which is given no network."""
    program = Path(bids_validator_deno.__file__).with_name("bids-validator.js")
    rights = ("--allow-read", "--allow-env", "--allow-sys=osRelease", "--no-prompt")
    done = subprocess.run(
        [find_deno_bin(), "run", *rights, program, "--json", root],
        env=os.environ | {"DENO_NO_UPDATE_CHECK": "1", "DENO_DIR": str(root.parent / "deno")},
        capture_output=True,
        timeout=300,
    )
    assert done.stdout, done.stderr
    issues = json.loads(done.stdout)["issues"]["issues"]
    return [issue["code"] for issue in issues if issue["severity"] == "error"]


def test_an_export_is_valid_anonymous_and_equal(cli, tmp_path):
    session, others = write_study(cli, tmp_path)
    done = cli("export", session, others, "--bids", tmp_path / "数据 集")
    root = done.path
    assert validator_errors(root) == []
    assert [list(row.values()) for row in rows_of(root / "participants.tsv")] == [
        ["sub-P007", "n/a"], ["sub-anon001", "left"], ["sub-anon002", "n/a"],
    ]  # fmt: skip
    for file in (file for file in root.rglob("*") if file.is_file() and file.suffix != ".eeg"):
        words = re.sub(r"\d*\.\d+", "", file.relative_to(root).as_posix() + file.read_text("utf-8"))
        assert [secret for secret in SECRETS if secret in words] == [], file
    assert "Mrs Surname coughs" in done.err

    edf, gtec, ours, emg = sorted(root.rglob("*.vhdr"), key=str)
    files.assert_is_the_signal(read_back(gtec))
    files.assert_is_the_signal(
        read_back(edf), events=[*files.EVENTS, (3, "note-1")], tolerance=0.01
    )
    muscles = read_back(emg)
    assert (muscles.ch_names, muscles.get_channel_types()) == (
        ["FCR_L", "FCR_R", "EMG X"], ["emg"] * 3,
    )  # fmt: skip
    np.testing.assert_allclose(1e6 * muscles.get_data().T, MICROVOLTS, atol=1e-4)

    original = read_recording(session)
    expected = [(time, text.replace("Surname", "X")) for time, text in events_in(original)]
    for copy in (read_back(ours), read_recording(ours)):
        assert copy.ch_names == original.ch_names
        assert copy.get_channel_types() == original.get_channel_types()
        assert copy.info["sfreq"] == original.info["sfreq"]
        np.testing.assert_allclose(copy.get_data(), original.get_data(), rtol=2e-7, atol=1e-15)
        assert events_in(copy) == expected
    table = rows_of(ours.with_name(ours.name.replace("eeg.vhdr", "events.tsv")))
    assert list({r["trial"]: int(r["score"]) for r in table if r["score"] != "n/a"}.values()) == (
        scores_of(session)
    )
    results = [event.data for event in load_recording(ours).events if event.kind == "result"]
    assert results == [event.data for event in events_of(session, "result")]
    (found,) = find_recordings(root / "sub-anon001")
    assert (found.origin, found.affected) == ("simulated", "left")

    # The validator does find fault where there is one.
    ours.with_suffix(".json").write_text("{}")
    assert "SIDECAR_KEY_REQUIRED" in validator_errors(root)


def test_real_recordings_read_back_equal(cli, public_data, tmp_path):
    names = [
        "formats/brainvision/test.vhdr",
        "formats/edf-bdf/test.bdf",
        "eegmmidb/S001/S001R04.edf",
    ]
    sources = [public_data / name for name in names]
    root = cli("export", *sources, "--bids", tmp_path / "bids").path
    first, second, third = sorted(root.rglob("*.vhdr"), key=lambda file: file.name.casefold())
    for source, file in zip(sources, (first, second, third), strict=True):
        original, copy = read_recording(source), read_back(file)
        assert copy.get_channel_types() == original.get_channel_types()
        assert (copy.ch_names, events_in(copy)) == (original.ch_names, events_in(original))
        np.testing.assert_allclose(copy.get_data(), original.get_data(), rtol=2e-7)


def test_a_bad_file_is_reported_and_the_rest_goes_on(cli, tmp_path):
    good = files.write_edf(tmp_path / "P1.edf", events=[(1.0, "looks tired")])
    bad = write(tmp_path / "P2.edf", "nonsense")
    done = cli("export", bad, good, "--bids", tmp_path / "bids", "--keep-notes", expect=2)
    assert f"Left out: Cannot read {bad}" in done.err
    assert events_in(read_recording(tmp_path / "bids")) == [(1, "looks tired")]


def test_nothing_is_overwritten_or_left_half_made(cli, tmp_path):
    good, bad = files.write_edf(tmp_path / "P1.edf"), write(tmp_path / "P2.edf", "nonsense")
    assert "is not empty" in cli("export", good, "--bids", tmp_path, expect=2).err
    assert "Nothing was exported" in cli("export", bad, "--bids", tmp_path / "b", expect=2).err
    assert sorted(tmp_path.iterdir()) == [good, bad]


def test_only_a_plain_code_stays_a_subjects_label():
    subjects = ["007", "P-12", "p12", "AB12", "2024001234", "张三"]
    assert list(subject_labels(subjects).values()) == [
        "007", "P12", "anon001", "anon002", "anon003", "anon004",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("event", "kept"),
    [
        (Event(9, Note("Mrs Surname is tired")), []),
        (
            Event(9, Pause("'Ward 3' is silent", "ask Surname")),
            [{"reason": "a fault", "remedy": None}],
        ),
        (Event.from_stored(9, "start", {"new": "Surname"}), [{}]),
        (Event.from_stored(9, "new", {"text": "Surname"}), []),
    ],
)
def test_an_events_text_is_left_out_unless_it_is_known_to_be_harmless(event, kept):
    assert [event.data for event in Censor("P1").events([event], zero=8)] == kept
