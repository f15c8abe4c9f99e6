"""The measures against known signals, MNE and antropy."""

from functools import partial

import antropy
import mne
import numpy as np
import pytest
from scipy import signal

from analysis.measures.band_power import spectral_entropy
from analysis.measures.erd import erd_by_trial
from foundation.channels import SCALP_NAMES, grid_place, mirrored_channel
from tests.support.sessions import json_of, rows_of
from tests.support.studies import measured, simulate

CUES = np.arange(4, 60, 8)
TIMES = np.arange(64 * 250) / 250
IN_TASK = (TIMES >= 4) & ((TIMES - 4) % 8 < 4)
AS_RECORDED = ("reference=as recorded", "measures.decoding=none")


def saved(folder, microvolts, names=("C3", "Cz", "C4"), condition="right"):
    noise = np.random.default_rng(0).normal(0, 0.2, np.shape(microvolts))
    info = mne.create_info(list(names), 250, "eeg")
    raw = mne.io.RawArray(1e-6 * (microvolts + noise), info, verbose="error")
    raw.set_annotations(mne.Annotations(CUES, 4, condition)).save(
        folder / "a_raw.fif", verbose="error"
    )
    return folder


def tone(hertz, amplitude, lag=0.0):
    return amplitude * np.sin(2 * np.pi * hertz * TIMES - lag)


def test_a_tone_gives_its_power_and_its_fall_and_a_spike_is_rejected(tmp_path):
    eeg = np.array([tone(10, np.where(IN_TASK, size, 20)) for size in (10, 20, 20)])
    eeg[1, 5400:5420] += 2000
    named = ("conditions.right.trials=right", "measures.band_power.entropy=no")
    study = measured(saved(tmp_path, eeg), "imagery", *AS_RECORDED, *named)
    ((power,), (fall,)) = (
        study.by_trial(name)[study.scope].values() for name in ("band_power.power", "erd.percent")
    )
    assert power[:, 0].mean(axis=0) == pytest.approx([50, 200, 200], rel=0.01)
    assert fall[:, 0].mean(axis=0) == pytest.approx([-75, 0, 0], abs=0.7)
    (image,) = study.means("time_frequency.mean_change", at_sites=True)[study.scope].values()
    assert image[5, 80, 0] == pytest.approx(-75, abs=1)  # 10 Hz, 2 s, C3
    (rejected,) = (row for row in study.trial_rows() if row["reason"])
    assert rejected["trial"] == 3
    assert rejected["reason"].endswith("µV peak to peak at Cz")


def test_imaginary_coherence_sees_a_lag_and_not_a_shared_source(tmp_path):
    rhythm = signal.hilbert(np.random.default_rng(1).normal(0, 20, len(TIMES)))
    eeg = np.array([rhythm.real, rhythm.real, rhythm.imag])
    study = measured(saved(tmp_path, eeg, condition="rest"), "football", *AS_RECORDED)
    links = study.means("coherence.mean_imaginary", channel_axes=2)[study.scope]["rest"]
    assert links[:, 0, 1] == pytest.approx(0, abs=0.02)
    assert links[:, 0, 2] == pytest.approx(1, abs=0.02)


def test_spectral_entropy_is_antropys():
    x = np.random.default_rng(0).normal(size=(3, 800)).cumsum(axis=1)
    theirs = antropy.spectral_entropy(x, 200, "welch", 200)
    assert spectral_entropy(signal.welch(x, 200, nperseg=200)[1]) == pytest.approx(theirs)


def test_the_trials_erd_has_the_classical_mean_and_the_bootstraps_error():
    random = np.random.default_rng(0)
    task, baseline = random.gamma(4, 1, (2, 200)) * [[0.6], [1]]
    values = erd_by_trial(task, baseline)
    assert values.mean() == pytest.approx(100 * (task.mean() / baseline.mean() - 1))
    drawn = random.integers(200, size=(4000, 200))
    spread = np.std(100 * task[drawn].mean(axis=1) / baseline[drawn].mean(axis=1))
    assert values.std() / np.sqrt(200) == pytest.approx(spread, rel=0.05)


def test_mirroring_puts_every_channel_on_the_other_side():
    for name in SCALP_NAMES:
        right, ahead = grid_place(name)
        assert grid_place(mirrored_channel(name)) == (-right, ahead)


def test_emg_onsets_are_found_within_30_ms_and_a_trial_without_one_is_rejected(tmp_path):
    raw = simulate("hand-movements", 0)
    truth = raw.info["temp"]
    raw.annotations.append(raw.annotations.onset[-1] + 4, 1, "hand open")
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    *moved, still = measured(tmp_path, "hand-movements").trial_rows()
    assert [row["emg_onset"] for row in moved] == pytest.approx(truth, abs=0.03)
    assert still["reason"] == "no onset of movement in the EMG"


@pytest.mark.parametrize(("subject", "noisy"), [("S001", []), ("S004", ["Ft8."])])
def test_real_right_hand_imagery_falls_most_at_c3_as_in_mne(
    cli, public_data, tmp_path, subject, noisy
):
    paths = [public_data / "eegmmidb" / subject / f"{subject}R{run:02}.edf" for run in (4, 8, 12)]
    lean = (
        "measures.decoding=none",
        "measures.time_frequency=none",
        "measures.band_power.entropy=no",
    )
    options = [part for override in lean for part in ("--set", override)]
    cli("analyze", *paths, "--events", "T1=left,T2=right", "--out", tmp_path, *options)
    ours = {
        table: {
            row["channel"]: float(row[column])
            for row in rows_of(tmp_path / f"{table}.tsv")
            if (row["condition"], row["band"]) == ("right", band)
        }
        for table, band, column in (
            ("erd", "mu", "change_percent"),
            ("band_power", "beta", "power_uv2"),
        )
    }
    assert ours["erd"]["C3"] < min(ours["erd"]["C4"], -20)
    assert len(json_of(tmp_path / "results.json")["inputs"]) == 3

    wide, narrow = [], []
    with mne.use_log_level("error"):
        for path in paths:
            raw = mne.io.read_raw_edf(path, preload=True)
            raw.info["bads"] = noisy
            raw.set_eeg_reference().pick(["C3..", "C4.."])
            for mains in (50, 60):  # the file does not say which, and the two cost beta about 1%
                notch = signal.iirnotch(mains, mains / 4, 160)
                raw.apply_function(partial(signal.filtfilt, *notch), channel_wise=False)
            events = mne.events_from_annotations(raw, {"T2": 1})[0]
            for band, epochs in (((1, 40), wide), ((8, 13), narrow)):
                passed = raw.copy().filter(*band, method="iir")
                epochs += list(
                    1e6 * mne.Epochs(passed, events, 1, -2, 3.5, None).get_data()[..., :-1]
                )
        density, hertz = mne.time_frequency.psd_array_welch(
            np.array(wide)[..., 400:], 160, 12, 30, 160, 80, window="hann"
        )
    power = np.mean(np.square(narrow), axis=0)
    erd = 100 * (power[:, 400:].mean(axis=1) / power[:, :240].mean(axis=1) - 1)
    assert [ours["erd"][name] for name in ("C3", "C4")] == pytest.approx(erd, abs=0.5)
    beta = np.trapezoid(density.mean(axis=0), hertz)
    assert [ours["band_power"][name] for name in ("C3", "C4")] == pytest.approx(beta, rel=0.005)
