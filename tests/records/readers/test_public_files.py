"""Each public sample, against a reading that shares no code with ours."""

import csv
import struct
from collections import Counter

import edfio
import h5py
import numpy as np
import pytest
import pyxdf
from scipy.io import loadmat

from ideomotor import UserError, read_recording
from tests.support.foreign_files import events_in


@pytest.fixture
def formats(public_data):
    return public_data / "formats"


def microvolts(raw, picks):
    return 1e6 * raw.get_data(picks).T


def kinds(raw):
    return dict(Counter(raw.get_channel_types()))


def test_brainvision(formats):
    raw = read_recording(formats / "brainvision" / "test.vhdr")
    counts = np.fromfile(formats / "brainvision" / "test.eeg", "<i2").reshape(-1, 32)
    assert (raw.info["sfreq"], raw.ch_names[:3]) == (1000, ["Fp1", "Fp2", "F3"])
    assert kinds(raw) == {"eeg": 26, "misc": 6}  # the last six are not in volts
    np.testing.assert_allclose(microvolts(raw, "eeg"), 0.5 * counts[:, :26])
    lines = (formats / "brainvision" / "test.vmrk").read_text("utf-8").splitlines()
    marks = [line.split("=")[1].split(",") for line in lines if line.startswith("Mk")][1:]
    assert events_in(raw) == [((int(m[2]) - 1) / 1000, f"{m[0]}/{m[1]}") for m in marks]


@pytest.mark.parametrize(
    ("name", "rate", "expected"),
    [
        ("test.bdf", 2048, {"eeg": 66, "eog": 3, "misc": 3, "stim": 1}),
        ("test.edf", 512, {"eeg": 136, "misc": 2, "stim": 1}),
        ("test_utf8_annotations.edf", 200, {"eeg": 10, "ecg": 1}),
    ],
)
def test_edf_and_bdf(formats, name, rate, expected):
    path = formats / "edf-bdf" / name
    raw, theirs = read_recording(path), (edfio.read_bdf if "bdf" in name else edfio.read_edf)(path)
    assert (raw.info["sfreq"], kinds(raw)) == (rate, expected)
    for row, signal in enumerate(theirs.signals):
        if raw.get_channel_types()[row] == "eeg":
            assert raw.ch_names[row].casefold() == signal.label.casefold()
            np.testing.assert_allclose(microvolts(raw, [row])[:, 0], signal.data, atol=1e-6)
    assert {(round(a.onset, 4), a.text) for a in theirs.annotations} <= set(events_in(raw))


def test_a_biosemi_trigger_is_an_event_and_a_lettered_bank_is_no_10_10_name(formats):
    status = edfio.read_bdf(formats / "edf-bdf" / "test.bdf").signals[-1].digital & 0xFFFF
    first = np.flatnonzero(status)[0]
    raw = read_recording(formats / "edf-bdf" / "test.bdf")
    assert events_in(raw) == [(round(first / 2048, 4), str(status[first]))]
    banks = read_recording(formats / "edf-bdf" / "test.edf")
    assert banks.get_montage() is None
    assert "C3 is not the 10-10 C3" in banks.info["description"]


def test_eeglab(formats):
    raw = read_recording(formats / "eeglab" / "test_raw.set")
    stored = loadmat(formats / "eeglab" / "test_raw.set", simplify_cells=True)["EEG"]
    samples = np.fromfile(formats / "eeglab" / "test_raw.fdt", "<f4").reshape(-1, 32)
    assert (raw.info["sfreq"], kinds(raw)) == (128, {"eeg": 32})
    np.testing.assert_allclose(microvolts(raw, "eeg"), samples, rtol=1e-6)
    assert list(raw.annotations.description) == [event["type"] for event in stored["event"]]
    onsets = [(event["latency"] - 1) / 128 for event in stored["event"]]
    np.testing.assert_allclose(raw.annotations.onset, onsets, atol=1e-5)


def test_gdf_is_in_volts_though_mne_leaves_it_in_microvolts(formats):
    path = formats / "gdf" / "biosig_sample.gdf"
    raw, data = read_recording(path), path.read_bytes()
    (start,), (records,) = (struct.unpack_from("<q", data, at) for at in (184, 236))
    low, high = np.frombuffer(data, "<f8", 8, 256 + 104 * 4).reshape(2, 4)
    least, most = np.frombuffer(data, "<i8", 8, 256 + 120 * 4).reshape(2, 4)
    counts = np.frombuffer(data, "<i2", 4 * records, start).reshape(-1, 4)
    assert (raw.info["sfreq"], kinds(raw)) == (256, {"eeg": 4})
    expected = low + (counts - least) * (high - low) / (most - least)
    np.testing.assert_allclose(microvolts(raw, "eeg"), expected, atol=1e-9)
    table = start + counts.nbytes
    (count,) = struct.unpack_from("<I", data, table + 4)
    places = np.frombuffer(data, "<u4", count, table + 8)
    codes = np.frombuffer(data, "<u2", count, table + 8 + 4 * count)
    for code in (769, 770):
        ours = raw.annotations.onset[raw.annotations.description == str(code)]
        np.testing.assert_allclose(ours, (places[codes == code] - 1) / 256, atol=1e-5)
        assert len(ours) == 20
    named = read_recording(path, channels=["c3", "Cz", "C4", "Pz"])
    assert named.get_montage().ch_names == ["C3", "Cz", "C4", "Pz"]


def test_g_recorder(formats):
    path = formats / "gtec-hdf5" / "emgeog_run-03.hdf5"
    raw = read_recording(path)
    assert (raw.info["sfreq"], raw.get_channel_types()) == (512, ["emg", "eog", "eog"])
    with h5py.File(path) as file:
        np.testing.assert_allclose(microvolts(raw, "all"), file["RawData/Samples"], rtol=1e-6)
        onsets = np.sort(np.ravel(file["AsynchronData/Time"])) / 512
    np.testing.assert_allclose(raw.annotations.onset, onsets, atol=1e-5)
    assert Counter(raw.annotations.description) == {
        "startSession": 1, "trialTablet": 40, "trialLaptop": 40, "penDown": 40,
    }  # fmt: skip


def test_openbci(formats):
    (path,) = (formats / "openbci").iterdir()
    raw = read_recording(path)
    assert (raw.info["sfreq"], kinds(raw)["eeg"], events_in(raw)) == (250, 8, [])
    expected = np.loadtxt(path, delimiter=",", skiprows=5, usecols=range(1, 9))
    np.testing.assert_allclose(microvolts(raw, "eeg"), expected)


def test_unicorn(formats):
    (path,) = (formats / "unicorn").iterdir()
    raw = read_recording(path)
    assert (raw.info["sfreq"], kinds(raw)) == (250, {"eeg": 8, "misc": 9})
    assert raw.ch_names[:8] == ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"]
    assert "standard cap" in raw.info["description"]
    expected = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(8))
    np.testing.assert_allclose(microvolts(raw, "eeg"), expected)


def test_emotiv(formats):
    path = formats / "emotiv" / "EEG_Eye_State.csv"
    raw = read_recording(path, sfreq=128)
    header, *rows = csv.reader(path.read_text("utf-8").splitlines())
    table = np.array(rows, dtype=float)
    assert raw.copy().pick("eeg").ch_names == header[:14]
    np.testing.assert_allclose(microvolts(raw, "eeg"), table[:, :14])
    closings = np.flatnonzero(np.diff(table[:, 14]) == 1) + 1
    np.testing.assert_allclose(raw.annotations.onset, closings / 128, atol=1e-5)
    assert raw.annotations.duration.sum() == pytest.approx(table[:, 14].sum() / 128)


def test_g_usbamp_with_its_own_kind_of_marker(formats):
    path = formats / "xdf" / "gusbamp_unity_MISwitch.xdf"
    raw, streams = read_recording(path), pyxdf.load_xdf(path)[0]
    (eeg,) = (s for s in streams if s["info"]["type"] == ["EEG"])
    assert (raw.info["sfreq"], kinds(raw)) == (256, {"eeg": 16})
    np.testing.assert_allclose(microvolts(raw, "eeg"), eeg["time_series"], rtol=1e-6)
    starts = [
        time - eeg["time_stamps"][0]
        for stream in streams
        if stream is not eeg
        for time, row in zip(stream["time_stamps"], stream["time_series"], strict=True)
        if list(row) == ["Trial Started"]
    ]
    ours = raw.annotations.onset[raw.annotations.description == "Trial Started"]
    assert len(starts) == 10
    np.testing.assert_allclose(ours, starts, atol=1 / 256)


def test_a_reset_clock_leaves_a_gap_and_keeps_the_markers_in_place(formats):
    path = formats / "xdf" / "clock_resets.xdf"
    raw = read_recording(path, unit="mV")
    markers, eeg = pyxdf.load_xdf(path, dejitter_timestamps=False)[0]
    marked = raw.annotations.description != "BAD_gap"
    longest = raw.annotations.duration[~marked].max()
    assert longest == pytest.approx(np.diff(eeg["time_stamps"]).max(), abs=0.02)
    expected = markers["time_stamps"] - eeg["time_stamps"][0]
    expected = expected[(expected >= 0) & (expected <= raw.times[-1])]
    np.testing.assert_allclose(raw.annotations.onset[marked], expected, atol=0.1)


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("emotiv/EEG_Eye_State.csv", "--rate"),
        ("xdf/clock_resets.xdf", "--unit"),
        ("xdf/minimal.xdf", "--unit"),
    ],
)
def test_a_file_is_asked_for_just_what_it_lacks(formats, name, option):
    with pytest.raises(UserError) as asked:
        read_recording(formats / name)
    assert [o for o in ("--rate", "--unit", "--channels") if o in str(asked.value)] == [option]


def test_a_bare_table_is_asked_for_everything_at_once(public_data):
    path = public_data / "emg-3dc" / "Participant1" / "test" / "3dc_EMG_gesture_0_0.txt"
    with pytest.raises(UserError, match=r"--rate.*--unit.*--channels"):
        read_recording(path)
    raw = read_recording(path, sfreq=1000, unit="uV", channels=[f"EMG {n}" for n in range(10)])
    np.testing.assert_allclose(microvolts(raw, "emg"), np.loadtxt(path, delimiter=","))


@pytest.mark.parametrize(
    "name",
    ["eeglab/test_raw.set", "edf-bdf/test.bdf", "gdf/biosig_sample.gdf"],
)
def test_a_copy_with_a_chinese_name_and_its_ending_in_capitals(formats, tmp_path, name):
    source, folder = formats / name, tmp_path / "病人 007"
    folder.mkdir()
    for file in source.parent.glob(f"{source.stem}.*"):
        copy = f"左手 1{file.suffix.upper()}" if file == source else file.name
        (folder / copy).write_bytes(file.read_bytes())
    copied = read_recording(folder / f"左手 1{source.suffix.upper()}")
    np.testing.assert_array_equal(copied.get_data(), read_recording(source).get_data())
