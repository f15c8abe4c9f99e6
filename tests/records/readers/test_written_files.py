"""Formats and faults that have no public sample, on files that the tests write."""

import errno
from pathlib import Path

import mne_bids
import numpy as np
import pytest

from ideomotor import UserError, read_recording
from records.readers.discovery import find_recordings
from tests.support import foreign_files as files
from tests.support.foreign_files import MICROVOLTS, NAMES, assert_is_the_signal, events_in

WRITERS = {
    "a_raw.fif": files.write_fif,
    "a_raw.fif.gz": files.write_fif,
    "A.EDF": files.write_edf,
    "16 bits.cnt": lambda path: files.write_cnt(path, "<i2"),
    "32 bits.cnt": lambda path: files.write_cnt(path, "<i4"),
    "16 bits, miscounted.cnt": lambda path: files.write_cnt(path, "<i2", stated_count=7),
    "32 bits, miscounted.cnt": lambda path: files.write_cnt(path, "<i4", stated_count=0),
    "a.cdt": files.write_curry,
    "in millivolts.cdt": lambda path: files.write_curry(path, "mV", 1e-3),
    "a.hdf5": files.write_gtec,
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "脑电 数据 (copy)").mkdir()
    return tmp_path / "脑电 数据 (copy)"


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_known_signal(folder, name):
    WRITERS[name](folder / name)
    assert_is_the_signal(read_recording(folder), tolerance=0.01)


@pytest.mark.parametrize(
    ("unit", "per_microvolt"), [("mV", 1e-3), ("V", 1e-6), ("uv", 1), ("UV", 1), ("nV", 1e3)]
)
def test_an_edf_unit_in_any_spelling(folder, unit, per_microvolt):
    path = files.write_edf(folder / "a.edf", unit, per_microvolt)
    assert_is_the_signal(read_recording(path), tolerance=0.01)


@pytest.mark.parametrize(
    "write",
    [
        lambda folder: files.write_edf(folder / "blank.edf", ""),
        lambda folder: files.write_edf(folder / "misstated.edf", "V"),
        lambda folder: files.write_edf(folder / "misstated.edf", "mV"),
        lambda folder: files.write_fif(folder / "misstated_raw.fif", volts_per_unit=1),
    ],
)
def test_a_unit_that_is_absent_or_impossible_is_asked_for(folder, write):
    path = write(folder)
    with pytest.raises(UserError, match="--unit"):
        read_recording(path)
    assert_is_the_signal(read_recording(path, unit="µV"), tolerance=0.01)


def test_the_eyes_follow_a_corrected_unit(folder):
    path = files.write_edf(folder / "a.edf", "mV", names=["C3", "Cz", "VEOG"])
    eyes = read_recording(path, unit="uV").get_data("eog")[0]
    np.testing.assert_allclose(1e6 * eyes, MICROVOLTS[:, 2], atol=0.01)


def test_options_do_not_overrule_a_file_that_is_right(folder):
    raw = read_recording(files.write_fif(folder / "a_raw.fif"), unit="mV", sfreq=9, channels=["Oz"])
    assert_is_the_signal(raw)
    assert raw.info["description"].count("was not used") == 3


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"unit": "V"}, "which no body gives"),
        ({"unit": "ohm"}, "Use V, mV or uV"),
        ({"unit": "uV", "sfreq": float("nan")}, "out of range"),
        ({"unit": "uV", "channels": ["C3", "C4"]}, "has 2 names, and .* has 3"),
        ({"unit": "uV", "channels": ["C3", "c3", "C4"]}, "a name of its own"),
        ({"unit": "uV", "channels": ["T3", "T7", "C4"]}, "a name of its own"),
    ],
)
def test_a_wrong_option_is_refused(folder, options, advice):
    path = files.write_xdf(folder / "a.xdf", labels=["", "", ""], unit="")
    with pytest.raises(UserError, match=advice):
        read_recording(path, **options)


def test_a_counter_under_an_electrodes_name_is_no_eeg(folder):
    samples = np.column_stack([MICROVOLTS, np.arange(len(MICROVOLTS))])
    raw = read_recording(files.write_xdf(folder / "a.xdf", labels=[*NAMES, "Pz"], samples=samples))
    assert_is_the_signal(raw, events=[])


def test_an_edf_with_a_pause_keeps_its_events_in_place(folder):
    path = files.write_edf(folder / "a.edf", events=[(1.0, "before"), (3.5, "after")])
    data = path.read_bytes().replace(b"EDF+C", b"EDF+D")
    path.write_bytes(data.replace(b"+3\x14\x14", b"+8\x14\x14").replace(b"+3.5\x14", b"+8.5\x14"))
    raw = read_recording(path)
    assert events_in(raw) == [(1, "before"), (3, "BAD_gap"), (8.5, "after")]
    np.testing.assert_allclose(1e6 * raw.get_data(tmin=8).T, MICROVOLTS[750:], atol=0.01)


def test_an_edf_that_was_cut_off_says_so(folder):
    path = files.write_edf(folder / "a.edf")
    path.write_bytes(path.read_bytes()[:-100])
    raw = read_recording(path)
    assert raw.n_times == 750
    assert "its end is lost" in raw.info["description"]


def test_a_bids_folder_gives_its_events_bad_channels_and_affected_side(folder):
    raw = files.known_raw()
    raw.info.update(bads=["Cz"], line_freq=60)
    where = mne_bids.BIDSPath(subject="07", task="fists", datatype="eeg", root=folder)
    options = {"format": "EDF", "allow_preload": True, "event_id": {"1": 1, "2": 2}}
    mne_bids.write_raw_bids(raw, where, verbose="error", **options)
    (folder / "participants.tsv").write_text("participant_id\tAffected side\nsub-07\tR\n")
    read = read_recording(folder)
    assert (read.info["bads"], read.info["line_freq"]) == (["Cz"], 60)
    assert_is_the_signal(read, tolerance=0.01)
    assert [(found.subject, found.affected) for found in find_recordings(folder)] == [
        ("07", "right")
    ]


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.xlsx", b"PK", "Save the sheet as CSV"),
        ("a.cnt", b"RIFF" * 300, "ANT Neuro"),
        ("A.VHDR", b"Brain", "small letters"),
    ],
)
def test_a_format_that_is_not_read_is_named(folder, name, content, advice):
    (folder / name).write_bytes(content)
    with pytest.raises(UserError, match=advice):
        read_recording(folder / name)


def test_a_missing_companion_is_named(folder):
    path = files.write_curry(folder / "a.cdt")
    path.with_suffix(".cdt.dpa").unlink()
    with pytest.raises(UserError, match="is missing"):
        read_recording(path)


def test_a_study_is_sorted_into_people(folder):
    names = ["P10/run1.edf", "P2/day/run10.edf", "P2/day/run2.edf", "all/S03R01.edf", "x/p300.edf"]
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(b"damaged")
    files.write_curry(folder / "P10" / "run2.cdt")
    (folder / "P10" / "notes.txt").write_text("Tired today.\n" * 200)
    (folder / "P10" / "._run1.edf").write_bytes(b"")
    found = find_recordings(folder)
    assert [(f.subject, f.path.name, len(f.files)) for f in found] == [
        ("P2", "run2.edf", 1),
        ("P2", "run10.edf", 1),
        ("P10", "run1.edf", 1),
        ("P10", "run2.cdt", 3),
        ("S03", "S03R01.edf", 1),
        ("x", "p300.edf", 1),
    ]
    with pytest.raises(UserError, match="holds 6 recordings"):
        read_recording(folder)


def test_a_folder_that_cannot_be_opened_is_not_passed_over_in_silence(folder, monkeypatch):
    def entries(path, original=Path.iterdir):
        if path.name == "P2":
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return original(path)

    for name in ("P1", "P2", "$RECYCLE.BIN"):
        (folder / name).mkdir()
        files.write_edf(folder / name / "a.edf")
    monkeypatch.setattr(Path, "iterdir", entries)
    _, closed = find_recordings(folder)
    with pytest.raises(UserError, match="P2: Permission denied"):
        read_recording(closed.path)
