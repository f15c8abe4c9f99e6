"""The EEG and EMG channels of a recording made elsewhere, whether or not they have our names."""

from dataclasses import replace

from analysis.signal_quality import ChannelQuality
from foundation.channels import muscle_name, scalp_name, scalp_names
from foundation.montage import Group, Lead, Modality, Montage
from foundation.recording import Recording
from foundation.settings.units import volts_per
from foundation.signals import Stream

_MODALITIES: tuple[Modality, ...] = ("eeg", "emg")


def montage_by_kind(recording: Recording) -> Montage:
    """Of several streams, each modality takes the one that has most of its channels."""
    montage: Montage = {}
    for modality in _MODALITIES:
        groups = [
            Group(index, stream.sfreq, _leads(stream, modality))
            for index, stream in enumerate(recording.streams)
        ]
        if (fullest := max(groups, key=lambda group: len(group.leads))).leads:
            montage[modality] = fullest
    return montage


def marked_bad(quality: ChannelQuality, recording: Recording) -> ChannelQuality:
    marked = {scalp_name(label) or muscle_name(label) for label in recording.bad_channels}
    if quality.channel in marked or quality.channel in recording.bad_channels:
        return replace(quality, verdict="marked as bad in the file", usable=False)
    return quality


def _leads(stream: Stream, modality: Modality) -> tuple[Lead, ...]:
    labels = [channel.label for channel in stream.channels]
    names = scalp_names(labels) if modality == "eeg" else [*map(muscle_name, labels)]
    leads: dict[str, Lead] = {}
    for column, channel in enumerate(stream.channels):
        if channel.kind.casefold() == modality and (scale := volts_per(channel.unit)):
            name = names[column] or channel.label
            name += f"-{column + 1}" * (name in leads)
            leads[name] = Lead(name, ((column, scale),))
    return tuple(leads.values())
