"""CSV and text from Emotiv, OpenBCI, Unicorn and spreadsheets."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from foundation.channel_kinds import AUX, TRIGGER, kind_by_name
from foundation.channels import muscle_name, scalp_name
from foundation.delimited import find_delimiter, split_rows
from foundation.encodings import decode_text
from foundation.errors import UserError
from foundation.recording import Annotation, Recording, Track
from foundation.settings.document import plain_key
from foundation.settings.units import volts_per
from foundation.signals import Channel, Floats, Stream
from foundation.text_files import read_text
from records.readers.cells import is_electrode, is_time, label_and_unit, tidy
from records.readers.devices import recognise
from records.readers.draft import Draft
from records.readers.sample_table import SampleTable, is_sample, read_sample_table
from records.readers.sample_times import Timing, in_seconds, stated_rate, timing, unwrapped_clock

MAX_BYTES = 1_000_000_000
_FEWEST_ROWS = 100  # of a file that is taken for a recording without being named
_COUNTER = r"(eeg\.)?counter|samples?([ _]?(index|number|no\.?))?|index|序号"


def read_delimited(path: Path) -> Draft:
    table = read_sample_table(read_text(path, max_bytes=MAX_BYTES), path)
    channels = _channels(table, path)
    found = _timing(table, channels)
    # Columns without a number hold words, or are a spreadsheet's margin.
    kept = [
        column
        for column, channel in enumerate(channels)
        if np.isfinite(table.values[:, column]).any() or is_electrode(channel.label)
    ]
    if not kept:
        raise UserError(f"{path} holds no samples.")
    values = table.values if len(kept) == len(channels) else table.values[:, kept]
    stream = Stream(path.stem, "EEG", found.sfreq, tuple(channels[n] for n in kept), "float64")
    notes = (*table.notes, *filter(None, [found.note, _missing_values(stream, values)]))
    draft = recognise(Recording((Track(stream, values, found.times),), notes=notes), table.title)
    (track,) = draft.recording.tracks
    events = tuple(
        event
        for column, words in table.words.items()
        if _holds_events(channels[column], words, len(track.times))
        for event in _events(words, track.times)
    )
    unnamed = table.header is None and "openbci" not in table.title.casefold()
    return replace(
        draft, recording=replace(draft.recording, annotations=events), needs_names=unnamed
    )


def _missing_values(stream: Stream, values: Floats) -> str:
    signals = [n for n, channel in enumerate(stream.channels) if not channel.kind]
    count = int(np.count_nonzero((~np.isfinite(values))[:, signals].any(axis=1)))
    return f"In {count:,} of {len(values):,} rows, a signal has no number." if count else ""


def holds_samples(path: Path) -> bool:
    """Tells a recording from the notes and lists that lie in the same folder."""
    try:
        with path.open("rb") as file:
            start = file.read(400_000)
        try:
            text = decode_text(start[: len(start) // 4 * 4], path)
        except UserError:
            text = start.decode("ascii", errors="ignore").replace("\r", "\n")
        rows = list(islice(split_rows(text, find_delimiter(text), path), 4 * _FEWEST_ROWS))
    except (OSError, UserError):
        return False
    enough = len(rows) >= _FEWEST_ROWS or len(start) == 400_000
    return enough and sum(map(is_sample, rows)) > len(rows) / 2


def _channels(table: SampleTable, path: Path) -> list[Channel]:
    width = table.values.shape[1]
    header = table.header or _old_openbci_header(table.title, width)
    labels, units = ([*cells, *[""] * width][:width] for cells in (header, table.units))
    said = re.search(r"(?:\bunits?|单位)[\s:=,]*(?:in )?(\w+)", tidy(table.title), re.IGNORECASE)
    shared = said[1] if said and volts_per(said[1]) else ""
    channels = []
    for column, (text, below) in enumerate(zip(labels, units, strict=True)):
        label, unit = label_and_unit(text)
        kind = _kind(table, column, label, unit or below)
        label = label if label and not label.isdigit() else f"ch{label or column + 1}"
        channels.append(Channel(label, kind, unit or below or ("" if kind else shared)))
    names = [scalp_name(c.label) or muscle_name(c.label) for c in channels]
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        raise UserError(f"{path}: more than one column is called {twice}. Rename all but one.")
    return channels


def _old_openbci_header(title: str, width: int) -> list[str]:
    """Before version 5 the GUI wrote none: a counter, the inputs, three axes, then times."""
    if "openbci" not in title.casefold():
        return []
    said = re.search(r"number of channels\D*(\d{1,2})", title, re.IGNORECASE)
    count = int(said[1]) if said else max((n for n in (4, 8, 16) if n + 4 <= width), default=0)
    inputs = (f"EXG Channel {n}" for n in range(count))
    rest = (f"Other {n}" for n in range(width))
    return ["Sample Index", *inputs, *(f"Accel Channel {n}" for n in range(3)), *rest]


def _kind(table: SampleTable, column: int, label: str, unit: str) -> str:
    values = table.values[:, column]
    if is_electrode(label) or volts_per(unit):
        return ""
    if column in table.clocks or is_time(label):
        return AUX
    if named := kind_by_name(label):
        return named if named in (AUX, TRIGGER) else ""
    # A state, such as eyes open or closed: a few whole numbers, each held for a while.
    held = np.nan_to_num(values, posinf=0.5, neginf=0.5)
    changes = np.count_nonzero(held[1:] != held[:-1])
    generic = re.fullmatch(r"((eeg|exg|ch|chan|channel)[ _]*)*\d*", label.casefold())
    if not generic and changes < len(held) / 20 and (held % 1 == 0).all():
        return TRIGGER
    return ""


def _timing(table: SampleTable, channels: list[Channel]) -> Timing:
    labelled = zip(channels, table.values.T, strict=True)
    counter = next((own for c, own in labelled if re.fullmatch(_COUNTER, c.label.casefold())), None)
    times, source = _time_column(table, channels)
    found = timing(len(table.values), stated_rate(tidy(table.title)), counter, times)
    return replace(found, note=found.note and f"{found.note} the column {source}.")


def _time_column(table: SampleTable, channels: list[Channel]) -> tuple[Floats | None, str]:
    for column, channel in enumerate(channels):
        values, label = table.values[:, column], channel.label.casefold()
        if column in table.clocks:
            found = in_seconds(unwrapped_clock(values), "s")
        elif is_time(label):
            found = in_seconds(values, channel.unit or label)
        else:
            continue
        if found:
            return found[0], channel.label + found[1]
    return None, ""


def _holds_events(channel: Channel, words: dict[int, str], rows: int) -> bool:
    """Not so a date, or a patient's name on every row."""
    named = kind_by_name(channel.label)
    if named == AUX or is_time(channel.label):
        return False
    return named == TRIGGER or len(words) < rows or len(set(words.values())) > 1


def _events(words: dict[int, str], times: Floats) -> list[Annotation]:
    """A word that fills row after row is one event, which lasts that long."""
    events: list[Annotation] = []
    for row, word in words.items():
        if row >= len(times):
            break
        if plain_key(words.get(row - 1, "")) == plain_key(word):
            events[-1] = replace(events[-1], duration=float(times[row]) - events[-1].time)
        else:
            events.append(Annotation(float(times[row]), 0.0, word))
    return events
