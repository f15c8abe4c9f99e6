import numpy as np
import pytest
from scipy import signal, stats

from devices.amplifiers.catalogue import SourceSetup
from devices.amplifiers.simulated.source import SimulatedSource
from devices.rig import SimulatedPatient
from foundation.clock import VirtualClock
from foundation.events import Event
from tests.support import band_power
from tests.support.events import phase_cue

EEG = ["C3", "Cz", "C4", "Fp1", "O1"]
STEADY = {"eeg_spread": 0, "eeg_drift": 0}


def record(phase=None, *, repeats=1, steps=1, **settings):
    """A minute for each repeat: EEG and EMG in µV, as (channels, times)."""
    setup = SourceSetup(VirtualClock(), EEG, ("FCR_L", "FCR_R"), "left", 4)
    source = SimulatedSource(SimulatedPatient(**settings), setup, mains=60)
    for minute in range(repeats):
        source.follow(Event(60 * minute, phase_cue(duration=60, due=60 * minute, **(phase or {}))))
    chunks = [c for now in np.linspace(0, 60 * repeats, steps + 1) for c in source.read(now)]
    return [np.vstack([c.samples for c in chunks if c.stream == index]).T for index in (0, 1)]


def power(eeg, low, high):
    hertz, density = signal.welch(eeg, 250, nperseg=250)
    return dict(zip(EEG, density[:, (hertz >= low) & (hertz <= high)].mean(axis=1), strict=True))


@pytest.mark.parametrize(
    ("limb", "side", "site"),
    [("hand", "right", "C3"), ("hand", "left", "C4"), ("leg", "left", "Cz")],
)
@pytest.mark.parametrize("band", [(8, 12), (17, 24)])
def test_rhythms_fall_over_the_limbs_own_cortex(limb, side, site, band):
    rest = power(record(**STEADY)[0], *band)
    task = power(record({"patient": "imagines", "limb": limb, "side": side}, **STEADY)[0], *band)
    ratios = {name: task[name] / rest[name] for name in EEG}
    assert min(ratios, key=ratios.get) == site
    assert ratios[site] < 0.75


def test_band_power_spreads_and_drifts_as_in_real_people(public_data):
    people = band_power.complete_people(public_data)
    real = np.array([band_power.figures(band_power.real_runs(folder)) for folder in people])
    simulated = [band_power.figures(band_power.simulated_runs(seed)) for seed in range(5)]
    assert len(real) == 11
    usual, found = np.median(real, axis=0), np.median(simulated, axis=0)
    assert found[:2] == pytest.approx(usual[:2], rel=0.15)
    # Six runs give only a rough drift, so the groups are compared within their own scatter.
    drifts = [np.array(group)[:, 2].mean(axis=1) for group in (real, simulated)]
    assert stats.ttest_ind(*drifts, equal_var=False).pvalue > 0.05


@pytest.mark.parametrize(
    ("cause", "phase"),
    [("watching", {"scene": "football", "movement": "kick"}), ("vibration", {"vibrate": "left"})],
)
def test_rhythms_fall_with_no_effort_at_all(cause, phase):
    def mu(phase, **settings):
        asked = {"patient": "imagines", "limb": "leg"} | phase
        return power(record(asked, ability=0, **settings)[0], 8, 12)["Cz"]

    assert mu(phase, **{cause: "50%"}) < mu(phase) < 0.9 * mu({})
    assert mu(phase, **{cause: 0}) == mu({})


def test_background_blinks_mains_and_closed_eyes():
    eeg, quiet = record()[0], record(blinks_a_minute=0, mains_noise="0 uV")[0]
    hertz, density = signal.welch(quiet[3], 250, nperseg=500)
    fitted = (hertz >= 2) & (hertz <= 30)
    assert np.polyfit(np.log(hertz[fitted]), np.log(density[fitted]), 1)[0] == pytest.approx(
        -1, abs=0.2
    )
    assert (eeg - quiet)[3].max() > 150 > 30 > (eeg - quiet)[4].max()
    assert power(eeg, 60, 60)["Cz"] > 5 * power(quiet, 60, 60)["Cz"]
    assert power(record({"eyes_closed": True})[0], 8, 12)["O1"] > 5 * power(eeg, 8, 12)["O1"]


def test_weakness_compensation_ability_and_fatigue():
    def last_minute(doing, side, **settings):
        phase = {"patient": doing, "limb": "arm", "side": side}
        return record(phase, mains_noise="0 uV", **settings)[1][:, -55_000:].std(axis=1)

    assert last_minute("moves", "both") == pytest.approx([30, 120], rel=0.03)
    assert last_minute("moves", "left", compensation="50%") == pytest.approx([30, 60], rel=0.03)
    assert last_minute("tries", "both", ability=0, compensation=0) == pytest.approx(
        [4, 4], rel=0.03
    )
    assert last_minute("moves", "both", fatigue="50%", repeats=2)[1] == pytest.approx(60, rel=0.03)


def test_the_samples_do_not_depend_on_when_they_are_read():
    for whole, pieces in zip(record(), record(steps=97), strict=True):
        np.testing.assert_allclose(whole, pieces, atol=1e-3)
