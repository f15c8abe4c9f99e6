"""When each row of a table was sampled, from its counter or its column of times."""

import re
from dataclasses import dataclass

import numpy as np

from foundation.signals import Floats
from records.readers.draft import MAX_RATE, UNKNOWN_RATE
from records.timing import unbroken_runs

_SECONDS = {
    "min": 60.0, "s": 1.0, "sec": 1.0, "seconds": 1.0, "秒": 1.0,
    "ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3, "毫秒": 1e-3,
    "us": 1e-6, "μs": 1e-6, "ns": 1e-9,
}  # fmt: skip
_USUAL_RATES = (50, 5000)  # far less than a factor of 1000 apart, so a rate tells s from ms


@dataclass(frozen=True)
class Timing:
    sfreq: float
    times: Floats  # seconds from the first row; samples, if the rate is unknown
    note: str = ""


def in_seconds(values: Floats, unit: str) -> tuple[Floats, str] | None:
    """A column of times from zero, and how its unit was told. None if it cannot be."""
    known = np.flatnonzero(np.abs(values) < 1e19)
    if len(known) < max(3, 0.9 * len(values)):
        return None
    since = values - values[known[0]]
    if len(known) < len(values):  # a row without its time lies between its neighbours
        rows, slope = np.arange(len(values)), _usual_step(since[known])
        since = np.interp(rows, known, since[known] - slope * known) + slope * rows
        since -= since[0]
    step = _usual_step(since)
    if step <= 0:
        return None
    if scale := _SECONDS.get(unit.casefold()):
        return since * scale, ""
    if np.mean(np.diff(since) == 1) > 0.9 and values[known[0]] < 1e11:  # milliseconds, or a counter
        return None
    for name in ("s", "ms"):
        if _USUAL_RATES[0] <= 1.001 / (step * _SECONDS[name]) <= _USUAL_RATES[1] * 1.002:
            return since * _SECONDS[name], f", taken to be in {name}"
    return None


def unwrapped_clock(values: Floats) -> Floats:
    """Past midnight, past noon on a 12-hour clock, or past the hour where Excel shows none."""
    steps = np.diff(values, prepend=values[:1])
    turns = np.where(steps < -1800, np.round(-steps / 3600) * 3600, 0)
    return values + np.cumsum(turns)


def stated_rate(title: str) -> float | None:
    words = r"sampl\w*[ _]*(?:rate|freq\w*)|\b(?:fs|srate|sfreq|rate)\b|采样频?率"
    match = re.search(
        rf"(?:{words})(?:\s*[(\[](k?)hz[)\]])?[\s:=,]*(?:eeg_)?(\d+(?:[.,]\d+)?)\s*(khz)?",
        title,
        re.IGNORECASE,
    )
    if match is None or re.fullmatch(r"\d{1,2},\d{3}", match[2]):
        return None
    return float(match[2].replace(",", ".")) * (1000 if match[1] or match[3] else 1) or None


def timing(rows: int, stated: float | None, counter: Floats | None, times: Floats | None) -> Timing:
    counted = None if counter is None else _counted(counter, times, stated)
    if times is not None and (counted is None or stated is None):
        measured, placed = _from_times(times)
        if stated is None and 0 < measured <= MAX_RATE:
            return Timing(measured, placed / measured, f"The rate of {measured:g} Hz comes from")
        if stated and abs(measured / stated - 1) < 0.02:
            return Timing(stated, placed / stated)
        if stated:
            note = f"The file states {stated:g} Hz, which is used, but {measured:.4g} Hz fits"
            return Timing(stated, np.arange(rows) / stated, note)
    samples = np.arange(rows, dtype=float) if counted is None else counted
    return Timing(stated, samples / stated) if stated else Timing(UNKNOWN_RATE, samples)


def _usual_step(since: Floats) -> float:
    """Over many rows, since times are rounded or come in bursts."""
    lag = max(1, min(250, len(since) // 8))
    return float(np.median(since[lag:] - since[:-lag])) / lag


def _from_times(times: Floats) -> tuple[float, Floats]:
    """The rate, and each row's place in samples."""
    rough = 1 / _usual_step(times)
    if not 1e-3 < rough <= 2 * MAX_RATE:
        return rough, np.arange(len(times), dtype=float)
    runs = unbroken_runs(times, rough)
    longest = max(runs, key=lambda run: run.stop - run.first)
    count = longest.stop - longest.first
    own = times[longest.first : longest.stop]
    period = float(np.polyfit(np.arange(count), own, 1)[0]) if count > 2 else 0.0
    rate = 1 / period if period > 0 else rough
    if abs(round(rate) / rate - 1) * count < 0.5:
        rate = float(round(rate)) or rate
    places = np.empty(len(times))
    after = 0
    for run in runs:  # a clock that was set back does not reorder the rows
        first = max(after, round((run.start - runs[0].start) * rate))
        after = first + run.stop - run.first
        places[run.first : run.stop] = np.arange(first, after)
    return rate, places


def _counted(counter: Floats, times: Floats | None, rate: float | None) -> Floats | None:
    """Each row's place in samples, by a counter that may wrap round."""
    if len(counter) < 3 or not np.isfinite(counter).all() or np.abs(counter).max() > 2**53:
        return None
    steps = np.diff(counter)
    usual = np.median(steps)
    if usual not in (1, 2) or np.mean(steps == usual) < 0.9:  # a Cyton with Daisy counts in twos
        return None
    wraps = np.count_nonzero(steps < 0) > 1 or counter.max() < 256
    turn = (np.ptp(counter) + usual) / usual
    steps /= usual
    steps = np.where(steps > 0, steps, steps + turn if wraps else 1)
    steps[(steps == turn) | (steps < 1)] = 1  # a row that was written twice
    places = np.concatenate([[0], np.cumsum(np.round(steps))])
    if wraps and times is not None and rate:
        _add_whole_turns(places, times * rate, turn, round(rate))
    return places


def _add_whole_turns(places: Floats, clock: Floats, turn: float, span: int) -> None:
    """A counter cannot show a loss of whole turns, but the rows after one are late for good."""
    for row in np.flatnonzero(np.diff(clock) > turn / 2) + 1:
        before, after = slice(max(0, row - span), row), slice(row, row + 3 * span)
        late = (clock[after] - places[after]).min() - (clock[before] - places[before]).min()
        places[row:] += max(0, round(late / turn)) * turn
