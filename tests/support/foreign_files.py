"""A known signal in other makers' formats, written from each format's layout."""

import struct

import h5py
import mne
import numpy as np
from edfio import Edf, EdfAnnotation, EdfSignal

from foundation.signals import Channel, Chunk, Stream
from records.xdf import encoding

RATE = 250
NAMES = ["C3", "Cz", "C4"]
TIMES = np.arange(4 * RATE) / RATE
# (times, channels). Steps of a quarter are exact in every format.
MICROVOLTS = np.round(np.random.default_rng(0).normal(0, 80, (len(TIMES), len(NAMES)))) / 4
EVENTS = [(1.0, "1"), (2.5, "2")]


def events_in(raw):
    return [(round(float(a["onset"]), 4), str(a["description"])) for a in raw.annotations]


def assert_is_the_signal(raw, *, events=EVENTS, tolerance=1e-4):
    assert (raw.info["sfreq"], raw.copy().pick("eeg").ch_names) == (RATE, NAMES)
    np.testing.assert_allclose(1e6 * raw.get_data(NAMES).T, MICROVOLTS, rtol=0, atol=tolerance)
    assert events_in(raw) == events


def known_raw(*, volts_per_unit=1e-6):
    info = mne.create_info(NAMES, RATE, "eeg")
    raw = mne.io.RawArray(MICROVOLTS.T * volts_per_unit, info, first_samp=500, verbose="error")
    onsets, texts = zip(*EVENTS, strict=True)
    return raw.set_annotations(mne.Annotations(onsets, 0, texts))


def write_fif(path, **options):
    known_raw(**options).save(path, verbose="error")
    return path


def write_edf(path, unit="uV", per_microvolt=1.0, *, events=EVENTS, names=NAMES, **header):
    signals = [
        EdfSignal(column * per_microvolt, RATE, label=name, physical_dimension=unit)
        for name, column in zip(names, MICROVOLTS.T, strict=True)
    ]
    marks = [EdfAnnotation(onset, None, text) for onset, text in events]
    Edf(signals, annotations=marks, **header).write(path)
    return path


def write_cnt(path, dtype, *, stated_count=TIMES.size):
    """Neuroscan's: a header of 900 bytes, 75 for each electrode, the samples, the events."""
    samples = (4 * MICROVOLTS).astype(dtype)
    start, frame = 900 + 75 * len(NAMES), samples[0].nbytes
    header = bytearray(start)
    struct.pack_into("<H4xH", header, 370, len(NAMES), RATE)
    struct.pack_into("<i", header, 864, stated_count)
    struct.pack_into("<i", header, 886, start + samples.nbytes)
    for number, name in enumerate(NAMES):
        struct.pack_into(
            "<10s9x2f32xf8xf",
            header,
            900 + 75 * number,
            name.encode(),
            number,
            number % 2,
            204.8,
            0.25,
        )
    events = b"".join(
        struct.pack("<HBBi", int(code), 0, 0, start + frame * (round(onset * RATE) + 1))
        for onset, code in EVENTS
    )
    path.write_bytes(header + samples.tobytes() + struct.pack("<Bii", 1, len(events), 0) + events)
    return path


def write_curry(path, unit="uV", per_microvolt=1.0):
    """Curry 8's: plain floats, with a description and a list of events beside them."""

    def listing(name, rows):
        lines = [f"{name} START", f"{name} END", f"{name} START_LIST", *rows, f"{name} END_LIST"]
        return "\n" + "\n".join(lines) + "\n"

    path.write_bytes((MICROVOLTS * per_microvolt).astype("<f4").tobytes())
    start = ("Year", "Month", "Day", "Hour", "Min", "Sec", "Millisec")
    settings = {
        "FileVersion": 804, "NumSamples": len(TIMES), "NumChannels": len(NAMES), "NumTrials": 1,
        "SampleFreqHz": RATE, "SampleTimeUsec": 1e6 / RATE, "DataByteOrder": "INTEL",
        "AmplifierInfo": "", **{f"Start{part}": 0 for part in start},
    }  # fmt: skip
    path.with_suffix(".cdt.dpa").write_text(
        "".join(f"{key} = {value}\n" for key, value in settings.items())
        + f"DEVICE_PARAMETERS START\nDataUnit = {unit}\nNumChanThisGroup = 3\nDEVICE_PARAMETERS END"
        + listing("LABELS", NAMES)
        + listing("SENSORS", ["60\t0\t60", "0\t0\t90", "-60\t0\t60"])
        + listing("IMPEDANCE_VALUES", ["5\t5\t5"])
        + listing("EPOCH_LABELS", [])
        + listing("EPOCH_INFORMATION", [])
    )
    at = [(round(onset * RATE), code) for onset, code in EVENTS]
    numbers = [f"{sample} 0 {code} -1 {sample} {sample} 0 0 0 0 0" for sample, code in at]
    path.with_suffix(".cdt.cef").write_text(
        listing("NUMBER_LIST", numbers) + listing("REMARK_LIST", [""] * len(at))
    )
    return path


def gtec_texts():
    channels = "".join(
        f"<ChannelProperties><ChannelName>{name}</ChannelName><ChannelType>EEG</ChannelType>"
        "</ChannelProperties>"
        for name in NAMES
    )
    kinds = "".join(f"<S><ID>{int(code) + 7}</ID><Name>{code}</Name></S>" for _, code in EVENTS)
    return {
        "RawData/AcquisitionTaskDescription": f"<T><ChannelProperties>{channels}"
        f"</ChannelProperties><SamplingFrequency>{RATE}</SamplingFrequency></T>",
        "RawData/DAQDeviceDescription": "<D><Unit>uV</Unit></D>",
        "RawData/SubjectDescription": "<S><LastName>Surname</LastName><Born>1953-04-02</Born></S>",
        "AsynchronData/AsynchronSignalTypes": f"<A>{kinds}</A>",
    }


def write_gtec(path, changes=()):
    datasets = {
        **gtec_texts(),
        "RawData/Samples": MICROVOLTS.astype("float32"),
        "AsynchronData/Time": [[round(onset * RATE)] for onset, _ in EVENTS],
        "AsynchronData/TypeID": [[int(code) + 7] for _, code in EVENTS],
        "AsynchronData/Value": [[1] for _ in EVENTS],
    }
    with h5py.File(path, "w") as file:
        for name, value in (datasets | dict(changes)).items():
            if value is not None:
                file[name] = np.array([value.encode()]) if isinstance(value, str) else value
    return path


def write_xdf(path, *, labels=NAMES, unit="microvolts", samples=MICROVOLTS):
    """As LabRecorder would, without Ideomotor's mark in the file's header."""
    header = b"<info><version>1.0</version></info>"
    stream = Stream("amp", "EEG", RATE, tuple(Channel(label, "", unit) for label in labels))
    path.write_bytes(
        encoding.MAGIC
        + struct.pack("<BBH", 1, len(header) + 2, 1)
        + header
        + encoding.stream_header(2, stream)
        + encoding.clock_offset(2, 100.0, 0.0)
        + encoding.samples(Chunk(0, samples.astype("float32"), 100 + TIMES))
    )
    return path
