"""Recordings put together from real EEG and EMG, to fit a timeline."""

import mne
import numpy as np

from foundation.signals import Channel, Chunk, Stream
from records.xdf import encoding

MUSCLES = ["FPL_L", "FCR_L", "FPL_R", "FCR_R"]
EMG_RATE = 1000


def graded_grips(data):
    """Rest, a half grip and a full grip, as they were really made. Each is (times, 2), in volts."""

    def load(name):
        files = sorted((data / "emg-intensity" / "S1").glob(f"S1_{name}_R*.csv"))
        return [1e-3 * np.loadtxt(file, delimiter=",")[:, [5, 6]] for file in files]

    return {"rest": load("50P_C1"), "part": load("50P_C6"), "full": load("MVC_C6")}


def fists(data):
    """This set has no graded effort, so part effort is a fist at 40% of its size."""

    def load(gesture):
        files = sorted((data / "emg-3dc" / "Participant3" / "train").glob(f"*_{gesture}.txt"))
        found = [np.loadtxt(file, delimiter=",")[1200:, [0, 8]] for file in files]
        return [1e-6 * (values - values.mean(axis=0)) for values in found]

    return {"rest": load(0), "part": [0.4 * fist for fist in load(7)], "full": load(7)}


def emg_for(timeline, pieces, efforts):
    """(4, times) for a patient whose left side is affected. `efforts` maps trial to piece."""
    emg = np.zeros((round(timeline["duration"] * EMG_RATE), 4))
    for number, step in enumerate(timeline["timeline"]):
        left = right = "rest"
        if step["phase"] in ("reach", "bend", "raise", "throw"):
            left = right = efforts[step["trial"]]
        left = "full" if step["phase"] == "fist-affected" else left
        right = "full" if step["phase"] == "fist-healthy" else right
        first, count = round(step["onset"] * EMG_RATE), round(step["duration"] * EMG_RATE)
        for side, name in enumerate((left, right)):
            piece = pieces[name][(number + side) % len(pieces[name])]
            emg[first : first + count, 2 * side : 2 * side + 2] = np.resize(piece, (count, 2))
    return emg.T


def eeg_for(data, seconds, subject="S001"):
    """Names as the file spells them, such as `C3..`, and (channels, times) at 160 Hz."""
    raw = mne.io.read_raw_edf(data / "eegmmidb" / subject / f"{subject}R04.edf", verbose="error")
    names = [name for name in raw.ch_names if name.upper().startswith(("FC", "C"))]
    values = raw.get_data(names)[:, :-160]
    return names, np.resize(values.T, (round(seconds * 160), len(names))).T


def shots_in(timeline):
    return sorted({step["trial"] for step in timeline["timeline"] if step["phase"] == "throw"})


def write_single_rate(path, names, eeg, emg):
    eeg = mne.filter.resample(eeg, up=EMG_RATE / 160, verbose="error")
    info = mne.create_info(names + MUSCLES, EMG_RATE, ["eeg"] * len(names) + ["emg"] * 4)
    raw = mne.io.RawArray(np.vstack([eeg, emg]), info, verbose="error")
    if path.suffix == ".edf":
        raw.export(path, physical_range="channelwise", verbose="error")
    else:
        raw.save(path, verbose="error")
    return path


def write_foreign_xdf(path, parts):
    """`parts` are (type, rate, labels, microvolts as (channels, times))."""
    header = b'<?xml version="1.0"?><info><version>1.0</version></info>'
    chunks = [encoding.MAGIC, bytes([1, len(header) + 2, 1, 0]), header]
    for index, (kind, rate, labels, values) in enumerate(parts):
        stream = Stream(kind, kind, rate, tuple(Channel(n, kind, "microvolts") for n in labels))
        stamps = 5000 + np.arange(values.shape[1]) / rate
        chunks.append(encoding.stream_header(encoding.FIRST_SIGNAL_ID + index, stream))
        chunks.append(encoding.clock_offset(encoding.FIRST_SIGNAL_ID + index, 5000, 0))
        chunks.append(encoding.samples(Chunk(index, values.T.astype(np.float32), stamps)))
    path.write_bytes(b"".join(chunks))
    return path
