"""The basketball recipe's EEG measures for one session, as a plain MNE script would get them.

python -m benchmarks.plain_mne SESSION OUT
"""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import mne
import numpy as np
import pyxdf
from scipy import ndimage, stats

BANDS = {"mu": (8, 12), "beta": (12, 30)}
TASKS = {
    "reach": ("shot", 8),
    "fist-affected": ("fist-affected", 3),
    "fist-healthy": ("fist-healthy", 3),
}


def main(session: Path, out: Path) -> None:
    mne.set_log_level("error")
    streams = {s["info"]["type"][0]: s for s in pyxdf.load_xdf(session / "recording.xdf")[0]}
    eeg, markers = streams["EEG"], streams["Markers"]
    names = [c["label"][0] for c in eeg["info"]["desc"][0]["channels"][0]["channel"]]
    info = mne.create_info(names, float(eeg["info"]["nominal_srate"][0]), "eeg")
    raw = mne.io.RawArray(1e-6 * eeg["time_series"].T, info).set_montage("spherical_1005")
    raw.resample(200).filter(1, 40, method="iir").set_eeg_reference()
    phases = [json.loads(text).get("phase") for (text,) in markers["time_series"]]
    samples = np.round((markers["time_stamps"] - eeg["time_stamps"][0]) * 200).astype(int)
    passed = {band: raw.copy().filter(*edges, method="iir") for band, edges in BANDS.items()}

    maps, heads = plt.subplots(4, len(TASKS))
    courses, panels = plt.subplots(2, 2)
    boxes, box_panels = plt.subplots(2, 3)
    spectra, spectrum = plt.subplots()
    sites, results = [names.index("C3"), names.index("C4")], {}
    for column, (phase, (name, seconds)) in enumerate(TASKS.items()):
        events = [(at, 0, 1) for at, own in zip(samples, phases, strict=True) if own == phase]
        cut = {"events": np.array(events), "tmax": seconds, "baseline": None, "preload": True}
        psd = mne.Epochs(raw, tmin=0, **cut).compute_psd("welch", n_fft=200, window="hann")
        spectrum.semilogy(psd.freqs, psd.get_data().mean(axis=(0, 1)))
        for row, (band, (low, high)) in enumerate(BANDS.items()):
            power = np.trapezoid(psd.get_data(fmin=low, fmax=high))
            squared = mne.Epochs(passed[band], tmin=-1.75, **cut).get_data() ** 2
            percent = 100 * (squared / squared[..., :300].mean(axis=(0, 2))[:, None] - 1)
            erd = percent[..., 350:].mean(axis=2)
            mne.viz.plot_topomap(erd.mean(axis=0), raw.info, axes=heads[row, column], show=False)
            mne.viz.plot_topomap(
                power.mean(axis=0), raw.info, axes=heads[row + 2, column], show=False
            )
            for at, site in enumerate(sites):
                panels[row, at].plot(ndimage.uniform_filter1d(percent[:, site].mean(axis=0), 50))
                box_panels[row, at].boxplot(erd[:, site], positions=[column])
            box_panels[row, 2].boxplot(power.mean(axis=1), positions=[column])
            p = stats.ttest_1samp(erd[:, sites], 0).pvalue
            results[f"{name} {band}"] = {"erd": erd.mean(axis=0).tolist(), "p": p.tolist()}
    out.mkdir()
    for number, figure in enumerate((maps, courses, boxes, spectra)):
        figure.savefig(out / f"{number}.png", dpi=150)
    (out / "results.json").write_text(json.dumps(results))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
