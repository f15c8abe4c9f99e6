"""How named EEG and EMG channels, in volts, are derived from raw streams."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from foundation.channel_kinds import AUX
from foundation.channels import muscle_name, scalp_names
from foundation.errors import UserError, suggest
from foundation.settings.units import volts_per
from foundation.signals import Chunk, Floats, Stream

Modality = Literal["eeg", "emg"]
# A muscle's electrode and, for a bipolar pair, the electrode that is subtracted from it.
Pair = tuple[str, str | None]


@dataclass(frozen=True)
class Lead:
    name: str
    terms: tuple[tuple[int, float], ...]  # (column, signed volts per unit), to be summed


@dataclass(frozen=True)
class Group:
    """All the leads of one modality. They share a stream, and so a rate."""

    stream: int
    sfreq: float
    leads: tuple[Lead, ...]
    latency: float = 0.0  # how long after the fact the source stamps a sample

    @property
    def names(self) -> list[str]:
        return [lead.name for lead in self.leads]

    def times(self, chunk: Chunk) -> Floats:
        """When each sample happened, on the session's clock."""
        return chunk.stamps + (chunk.clock_offset - self.latency)

    def volts(self, chunk: Chunk) -> Floats:
        """(leads, times). No matrix product, through which one NaN would reach every lead."""
        columns, scales, starts = self._terms
        with np.errstate(invalid="ignore"):
            terms = chunk.samples.T[columns] * scales
            return terms if len(columns) == len(starts) else np.add.reduceat(terms, starts)

    def only(self, names: Iterable[str]) -> "Group":
        by_name = {lead.name: lead for lead in self.leads}
        return replace(self, leads=tuple(by_name[name] for name in names))

    @cached_property
    def _terms(self) -> tuple[NDArray[np.intp], Floats, NDArray[np.intp]]:
        columns, scales = zip(*(term for lead in self.leads for term in lead.terms), strict=True)
        starts = np.cumsum([0, *(len(lead.terms) for lead in self.leads[:-1])])
        return np.array(columns), np.array(scales, dtype=float)[:, None], starts


Montage = dict[Modality, Group]


def montage_to_json(montage: Montage) -> dict[str, Any]:
    return {modality: asdict(group) for modality, group in montage.items()}


def montage_from_json(stored: Mapping[Modality, Any]) -> Montage:
    return {
        modality: Group(
            group["stream"],
            group["sfreq"],
            tuple(Lead(lead["name"], tuple(map(tuple, lead["terms"]))) for lead in group["leads"]),
            group["latency"],
        )
        for modality, group in stored.items()
    }


def match_channels(
    streams: Sequence[Stream],
    *,
    pairs: Mapping[str, Pair] | None = None,
    latencies: Sequence[float] = (),
) -> Montage:
    """Find the scalp and muscle channels by name. `pairs` says how muscles are wired."""
    found: dict[Modality, list[tuple[int, Lead]]] = {"eeg": [], "emg": []}
    wired: set[tuple[int, int]] = set()
    for name, (electrode, against) in (pairs or {}).items():
        places = [_find(streams, label) for label in (electrode, against) if label]
        index = places[0][0]
        if places[-1][0] != index:
            raise UserError(f"The two electrodes of {name} must come from the same stream.")
        terms = tuple(
            (column, sign * _scale(streams[index], column))
            for (_, column), sign in zip(places, (1, -1), strict=False)
        )
        found["emg"].append((index, Lead(name, terms)))
        wired.update(places)
    for index, stream in enumerate(streams):
        places_on_scalp = scalp_names([channel.label for channel in stream.channels])
        for column, channel in enumerate(stream.channels):
            scalp = places_on_scalp[column]
            label = None if channel.kind == AUX else scalp or muscle_name(channel.label)
            if label and (index, column) not in wired and label not in (pairs or {}):
                lead = Lead(label, ((column, _scale(stream, column)),))
                found["eeg" if scalp else "emg"].append((index, lead))
    return {
        modality: _group(modality, leads, streams, latencies)
        for modality, leads in found.items()
        if leads
    }


def missing_channels(montage: Montage, modality: Modality, wanted: Iterable[str]) -> list[str]:
    present = montage[modality].names if modality in montage else []
    return [name for name in wanted if name not in present]


def _group(
    modality: str,
    leads: list[tuple[int, Lead]],
    streams: Sequence[Stream],
    latencies: Sequence[float],
) -> Group:
    names = [lead.name for _, lead in leads]
    if twice := sorted({name for name in names if names.count(name) > 1}):
        raise UserError(f"More than one channel is called {', '.join(twice)}. Rename all but one.")
    index, *others = sorted({index for index, _ in leads})
    if others:
        raise UserError(
            f"{modality.upper()} channels come from both '{streams[index].name}' and "
            f"'{streams[others[0]].name}'. They must come from one stream."
        )
    latency = latencies[index] if latencies else 0.0
    return Group(index, streams[index].sfreq, tuple(lead for _, lead in leads), latency)


def _find(streams: Sequence[Stream], label: str) -> tuple[int, int]:
    places = [
        (index, column)
        for index, stream in enumerate(streams)
        for column, channel in enumerate(stream.channels)
        if channel.label.casefold() == label.casefold()
    ]
    if not places:
        labels = [channel.label for stream in streams for channel in stream.channels]
        raise UserError(
            f"The rig names the channel '{label}', which no stream has. {suggest(label, labels)}"
        )
    if len(places) > 1:
        raise UserError(f"More than one channel is called '{label}'. Rename all but one.")
    return places[0]


def _scale(stream: Stream, column: int) -> float:
    channel = stream.channels[column]
    scale = volts_per(channel.unit)
    if scale is None:
        given = f"the unknown unit '{channel.unit}'" if channel.unit else "no unit"
        raise UserError(
            f"Channel {channel.label} of '{stream.name}' has {given}. Say which it is (V, mV or "
            "uV): with 'unit:' under the stream in a rig, or with --unit for a file."
        )
    return scale
