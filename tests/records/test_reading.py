import mne
import numpy as np
import pytest
import pyxdf

import ideomotor
from foundation.errors import UserError
from foundation.recording import Recording, Track
from foundation.signals import Channel, Stream
from records.readers.load import load_recording
from records.timing import unbroken_runs
from records.to_mne import to_raw


def test_edf_equals_mne_with_tidy_names(public_data):
    path = public_data / "eegmmidb" / "S001" / "S001R04.edf"
    ours, theirs = ideomotor.read_recording(path), mne.io.read_raw_edf(path, verbose="error")
    np.testing.assert_array_equal(ours.get_data(["C3", "FCz"]), theirs.get_data(["C3..", "Fcz."]))
    assert ours.info["sfreq"] == 160
    assert list(ours.annotations.description) == list(theirs.annotations.description)
    np.testing.assert_allclose(ours.annotations.onset, theirs.annotations.onset, atol=1e-6)


@pytest.mark.parametrize(
    "name", ["gusbamp_unity_MISwitch", "minimal", "clock_resets", "empty_streams"]
)
def test_other_programs_xdf_keeps_every_sample(public_data, name):
    path = public_data / "formats" / "xdf" / f"{name}.xdf"
    signals = [s for s in pyxdf.load_xdf(path)[0] if isinstance(s["time_series"], np.ndarray)]
    regular = [s for s in signals if s["time_series"].size and float(s["info"]["nominal_srate"][0])]
    for track, stream in zip(load_recording(path, unit="uV").tracks, regular, strict=True):
        np.testing.assert_array_equal(track.samples, stream["time_series"])
    assert ideomotor.read_recording(path, unit="uV").n_times > 0


def tone_track(label, rate, times):
    stream = Stream(label, "", rate, (Channel(label, "", "uV"),))
    return Track(stream, np.sin(2 * np.pi * 7 * times)[:, None], 50 + times)


def test_samples_are_placed_by_time_across_rates_and_a_short_gap():
    # Declared at 256 Hz and delivered at 200; the other stream loses a fifth of a second.
    slow, fast = np.arange(2000) / 200, np.delete(np.arange(10_000), np.s_[4000:4200]) / 1000
    raw, start = to_raw(Recording((tone_track("C3", 256, slow), tone_track("FCR_L", 1000, fast))))
    assert (start, raw.info["sfreq"]) == (pytest.approx(50), 1000)
    (gap,) = raw.annotations
    assert (gap["description"], gap["onset"], gap["duration"]) == ("BAD_gap", 4, pytest.approx(0.2))
    expected = np.tile(1e-6 * np.sin(2 * np.pi * 7 * raw.times), (2, 1))
    expected[1, 4000:4200] = 0
    np.testing.assert_allclose(raw.get_data()[:, :-5], expected[:, :-5], atol=1e-9)


def test_late_bursts_are_no_loss_and_a_loss_among_them_is_found():
    lateness = np.repeat(np.random.default_rng(1).exponential(0.02, 1200), 25)
    times = np.arange(30_000) / 499.83 + lateness
    (run,) = unbroken_runs(times, 500)
    assert run.sfreq == pytest.approx(499.83, abs=0.05)
    lossy = np.delete(times, np.s_[10_000:10_150])
    assert [run.first for run in unbroken_runs(lossy, 500)] == [0, 10_000]


@pytest.mark.parametrize("name", ["x.edf", "x.fif", "x.xdf", "x.docx"])
@pytest.mark.parametrize("content", [b"", b"XDF:", b"nonsense" * 99], ids=range(3))
def test_a_file_that_is_no_recording_is_named(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(UserError, match=name):
        load_recording(tmp_path / name)
