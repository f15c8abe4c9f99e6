"""What a channel carries, judged by its name first, since files call everything EEG."""

import re

from foundation.channels import muscle_name, scalp_names
from foundation.signals import Channel, Stream

BODY = ("EEG", "EMG", "EOG", "ECG")  # voltages from the skin
TRIGGER = "TRIGGER"
AUX = "AUX"  # known to be no voltage: counters, clocks, motion, battery
MISC = "MISC"  # not known

_BY_NAME = {
    AUX: r"count|index\W*$|^(sample|packet|frame|row|seq)|time|^(date|datum|zeit)|gyr|^mag|batter|"
    r"acc(el|[ _.]?[xyz]|$)|valid|interpol|quality|imped|^(cq|eq|pm|pow|mot|mc|fe)[._](?![lr]$)|"
    r"raw_?cq|not used|^analog|^other|fwbuffer|markertype|^ergo|^resp(?!ons)|^temp(?!oral)|^gsr|"
    r"^ppg|spo2|时间|日期|序号",
    TRIGGER: r"trig|marker|^stim?(\b|[\d_]|ulus)|^status$|^events?\b|^digital|^labels?$|^class$|"
    r"^annotations?$|^responses?$|^conditions?$|标记|标签|事件",
    "EOG": r"eog|^[hv]eo[lru]?$|眼电",
    "ECG": r"e[ck]g|心电",
    "EMG": r"emg|肌电",
}
_STATED = {kind: kind for kind in (*BODY, TRIGGER, AUX, MISC)} | {
    "EKG": "ECG", "HEOG": "EOG", "VEOG": "EOG", "STIM": TRIGGER, "TRIG": TRIGGER, "TRG": TRIGGER,
    "MARKER": TRIGGER, "MARKERS": TRIGGER,
}  # fmt: skip
_SAYS_NOTHING = ("", "DATA", "EXG", "SIGNAL", "SIGNALS", "RAW")
# The places between those of the 10-10 system, the mastoids and the ear lobes.
_ALSO_ON_THE_HEAD = r"(eeg[ .]?)?([afcptoin]{1,3}(z|\d{1,2}h?)|[am][12]|cb[12])"


def channel_kinds(stream: Stream) -> list[str]:
    """One of BODY, TRIGGER, AUX and MISC for each channel."""
    places = scalp_names([channel.label for channel in stream.channels])
    named = [
        _by_name(channel, place) for channel, place in zip(stream.channels, places, strict=True)
    ]
    # Beside a cap with 10-10 names, a channel called EXG1 or ch17 is a spare input.
    spare = named.count("EEG") >= named.count(None)
    return [
        kind or _by_statement(channel, stream, spare)
        for channel, kind in zip(stream.channels, named, strict=True)
    ]


def kind_by_name(label: str) -> str | None:
    folded = label.strip().casefold()
    return next((kind for kind, words in _BY_NAME.items() if re.search(words, folded)), None)


def _by_name(channel: Channel, place: str | None) -> str | None:
    if channel.kind in (AUX, TRIGGER) and not place:
        return channel.kind
    if place:
        stated = _STATED.get(channel.kind.upper())
        return stated if stated in ("EOG", "ECG") or channel.kind == AUX else "EEG"
    return kind_by_name(channel.label) or ("EMG" if muscle_name(channel.label) else None)


def _by_statement(channel: Channel, stream: Stream, spare: bool) -> str:
    said = next(
        (k.upper() for k in (channel.kind, stream.kind) if k.upper() not in _SAYS_NOTHING), "EEG"
    )
    kind = _STATED.get(said, MISC)
    if kind == "EEG" and spare and not re.fullmatch(_ALSO_ON_THE_HEAD, channel.label.casefold()):
        return MISC
    return kind
