"""One recording, from its file to its trials."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from analysis.recipes.schema import Recipe
from analysis.signal_quality import ChannelQuality, StreamQuality, channel_quality, stream_quality
from analysis.study.parts import Arrays
from analysis.study.sittings import Hints, Sitting
from analysis.trials.continuous import Continuous, continuous_eeg
from analysis.trials.cues import Cue, advice_on_cues, annotated_cues, event_counts, session_cues
from analysis.trials.cutting import Trial, cut, overlapping, reach
from analysis.trials.onsets import at_emg_onsets
from analysis.trials.preparation import Preparation, what_cleaning_changed
from bci.setup import Setup
from foundation.channels import muscle_name, scalp_names
from foundation.errors import UserError
from foundation.montage import Group, Lead, Modality, Montage
from foundation.recording import Recording
from foundation.settings.document import plain_key
from foundation.settings.units import volts_per
from foundation.signals import Stream
from foundation.wording import listed
from records.readers.load import load_recording
from records.readers.xdf_files import read_session_xdf
from records.recorder import RECORDING
from records.timing import unbroken_runs

_FEWEST_NAMED = 3  # of the recipe's channels; a cap with fewer is used whole
_ANY_MAINS = (50.0, 60.0)
_LOWEST_RATE = 80.0
_WITHOUT_EMG = (
    "The recipe times each trial by its EMG, and there is no usable EMG. To time them by their "
    "cues instead: --set trials.zero=cue."
)
_MODALITIES: tuple[Modality, ...] = ("eeg", "emg")


@dataclass
class Reading:
    name: str
    channels: list[str] = field(default_factory=list)
    sfreq: float = 0.0
    kept: list[Trial] = field(default_factory=list)
    rejected: list[Cue] = field(default_factory=list)
    quality: list[ChannelQuality] = field(default_factory=list)
    streams: list[StreamQuality] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    advice: str = ""  # if it has events that were not used
    lacking_events: list[str] = field(default_factory=list)  # of those that were asked for
    overlapping: int = 0  # trials that begin within the task before them
    seconds: float = 0.0
    cleaning: Arrays = field(default_factory=dict)


def read_trials(path: Path, sitting: Sitting, recipe: Recipe, hints: Hints, rate: float) -> Reading:
    """At `rate` or, if that is zero, at the recipe's or the recording's, whichever is lower."""
    reading = Reading(path.name)
    eeg, cues, mains = _read(reading, path, sitting, recipe, hints, rate)
    if eeg is None:
        reading.rejected = [replace(cue, void=cue.void or "no usable EEG") for cue in cues]
        return reading
    reaches = [
        (cue.condition, found[0], found[2])
        for cue in cues
        if not cue.void and (found := reach(cue, eeg, recipe.trials))
    ]
    preparation = Preparation(eeg, recipe, mains, reaches, reading.notes)
    before = replace(eeg, volts=eeg.volts.copy()) if preparation.is_cleaned else None
    preparation.run()
    if before:
        replace(preparation, eeg=before).run_without_cleaning()
        spans = [span for _, first, stop in reaches for span in eeg.unbroken(first, stop)]
        reading.cleaning = what_cleaning_changed(before, eeg, spans, recipe)
    reading.channels, reading.sfreq = eeg.channels, eeg.sfreq
    for cue in cues:
        if isinstance(trial := cut(cue, eeg, recipe.trials), str):
            reading.rejected.append(replace(cue, void=trial))
        else:
            reading.kept.append(trial)
    reading.overlapping = overlapping(cues, recipe.trials)
    return reading


def _read(
    reading: Reading, path: Path, sitting: Sitting, recipe: Recipe, hints: Hints, rate: float
) -> tuple[Continuous | None, list[Cue], Sequence[float]]:
    """The recording at its full rate lives no longer than this call."""
    if sitting.is_session:
        recording = read_session_xdf(path / RECORDING)
    else:
        recording = load_recording(
            path, unit=hints.unit, sfreq=hints.sfreq, channels=hints.channels
        )
    reading.notes += recording.notes
    if sitting.recipe and recording.events:
        setup = Setup.from_event(recording.events[0])
        wanted = {"eeg": setup.signals.eeg, "emg": setup.signals.emg_channels}
        montage: Montage = {m: g.only(wanted[m] or g.names) for m, g in setup.montage.items()}
        mains, cues = setup.mains, session_cues(recording.events, setup.affected, recipe)
    else:
        montage = recording.montage or _montage_by_kind(recording)
        mains = (recording.mains,) if recording.mains else _ANY_MAINS
        cues = annotated_cues(recording, hints.events, recipe)
        if recipe.trials.zero != "start of the recording":
            present = {*map(plain_key, event_counts(recording))}
            reading.lacking_events = [e for e in hints.events if plain_key(e) not in present]
        elif hints.events:
            reading.advice = "This recipe takes a recording whole. For trials: --recipe imagery."
        elif event_counts(recording):
            reading.advice = advice_on_cues(recording, {})
        if "eeg" not in montage:
            raise UserError("It has no EEG channel. Name its channels with --channels.")
    runs = [unbroken_runs(track.times, track.stream.sfreq) for track in recording.tracks]
    reading.seconds = recording.duration
    reading.streams = list(map(stream_quality, recording.streams, runs))
    for modality, group in montage.items():
        reading.quality += channel_quality(recording, modality, group, mains)
    if recipe.trials.zero == "emg onset":
        if usable := [q.channel for q in reading.quality if q.signal == "EMG" and q.usable]:
            cues = at_emg_onsets(cues, recording, montage["emg"].only(usable), mains)
        else:
            reading.notes.append(_WITHOUT_EMG)
            cues = [replace(cue, void=cue.void or "no usable EMG") for cue in cues]
    if "eeg" not in montage or not (chosen := _chosen(reading, montage["eeg"], recipe)):
        return None, cues, mains
    rate = rate or min(recipe.rate, chosen.sfreq)
    return continuous_eeg(recording, chosen, runs[chosen.stream], rate), cues, mains


def _chosen(reading: Reading, group: Group, recipe: Recipe) -> Group | None:
    needed = (math.ceil(high / 0.45) for _, high in recipe.measures.all_bands().values())
    if group.sfreq < (least := max([_LOWEST_RATE, *needed])):
        reading.notes.append(f"Its EEG has {group.sfreq:g} Hz, and the recipe needs {least:g}.")
        return None
    names = [name for name in recipe.channels if name in group.names]
    if len(names) < min(_FEWEST_NAMED, len(recipe.channels)):
        reading.notes.append("It has too few of the recipe's channels, so all its own are used.")
        names = []
    elif lacking := [name for name in recipe.channels if name not in names]:
        reading.notes.append(f"Of the recipe's channels, {listed(lacking)} were not recorded.")
    usable = {quality.channel for quality in reading.quality if quality.usable}
    names = [name for name in names or group.names if name in usable]
    return group.only(names) if names else None


def _montage_by_kind(recording: Recording) -> Montage:
    """For a recording made elsewhere: each modality takes the stream with most of its channels."""
    montage: Montage = {}
    for modality in _MODALITIES:
        groups = [
            Group(index, stream.sfreq, _leads(stream, modality))
            for index, stream in enumerate(recording.streams)
        ]
        if (fullest := max(groups, key=lambda group: len(group.leads))).leads:
            montage[modality] = fullest
    return montage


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
