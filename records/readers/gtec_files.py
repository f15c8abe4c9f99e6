"""HDF5 files from g.tec's g.Recorder. The patient's name and birth date are never read."""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from foundation.channel_kinds import TRIGGER
from foundation.errors import UserError
from foundation.recording import Annotation, Recording, Track
from foundation.signals import Channel, Stream
from records.readers.draft import MAX_VALUES, Draft, check_size

_TASK = "RawData/AcquisitionTaskDescription"
_DEVICE = "RawData/DAQDeviceDescription"
_SIGNAL_TYPES = "AsynchronData/AsynchronSignalTypes"


def read_gtec(path: Path) -> Draft:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            if _TASK not in file:
                raise UserError(f"{path} is not from g.Recorder, the only kind of HDF5 file read.")
            return Draft(_recording(file, path))
    except (OSError, KeyError, ValueError, TypeError, IndexError, SyntaxError) as error:
        raise UserError(f"Cannot read {path}; it may be damaged: {error}") from None


def _recording(file: Any, path: Path) -> Recording:
    task = _xml(file, _TASK)
    sfreq = float(task.findtext("SamplingFrequency", ""))
    unit = (_xml(file, _DEVICE).findtext("Unit") if _DEVICE in file else None) or "uV"
    nodes = task.findall("ChannelProperties/ChannelProperties")
    channels = tuple(_channel(node, number, unit) for number, node in enumerate(nodes, 1))
    stored = file["RawData/Samples"]
    if stored.ndim != 2 or stored.shape[1] != len(channels) or not sfreq >= 1:
        raise ValueError(f"it lists {len(channels)} channels at {sfreq:g} Hz for {stored.shape}.")
    check_size(path, len(channels), sfreq, len(stored))
    samples = stored[()].astype("float32" if stored.dtype == "float32" else float, copy=False)
    stream = Stream("g.Recorder", "EEG", sfreq, channels, samples.dtype.name)
    track = Track(stream, samples, np.arange(len(samples)) / sfreq)
    return Recording((track,), _annotations(file, sfreq))


def _xml(file: Any, name: str) -> ElementTree.Element:
    return ElementTree.fromstring(np.ravel(file[name][()])[0])


def _channel(node: ElementTree.Element, number: int, unit: str) -> Channel:
    label = node.findtext("ChannelName") or f"ch{node.findtext('LogicalChannelNumber') or number}"
    if node.findtext("IsTriggerChannel") == "true":
        return Channel(label, TRIGGER)
    return Channel(label, node.findtext("ChannelType") or "", unit)


def _annotations(file: Any, sfreq: float) -> tuple[Annotation, ...]:
    if "AsynchronData/Time" not in file:
        return ()
    names = {
        int(node.findtext("ID", "")): node.findtext("Description") or node.findtext("Name")
        for node in (_xml(file, _SIGNAL_TYPES) if _SIGNAL_TYPES in file else ())
    }
    columns = [np.ravel(file[f"AsynchronData/{key}"][()]) for key in ("Time", "TypeID", "Value")]
    if not (np.abs(columns[0]) < MAX_VALUES).all():
        raise ValueError("an event has no time.")
    annotations = []
    for sample, kind, value in zip(*columns, strict=True):
        text = (names.get(kind) or str(kind)) + ("" if value == 1 else f"/{value}")
        annotations.append(Annotation(float(sample / sfreq), 0.0, text))
    return tuple(annotations)
