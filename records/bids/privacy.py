"""What may leave the clinic. Everything is left out unless it is known to be harmless."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, assert_never

import numpy as np

from foundation import events as kinds
from foundation.channels import muscle_name, scalp_name
from foundation.events import BadChannel, Event, Happening, Opening
from foundation.recording import Annotation

# Initials before a number point to a person, and so does a number as long as a hospital's.
_CODE = re.compile(r"(?:p|s|pt|pat|sub|subj|subject|patient|participant)?[-_ ]?[0-9]{1,4}", re.I)
_USUAL_WORDS = (
    "start|stop|end|begin|record|recording|session|run|block|trial|cue|rest|baseline|task|left|"
    "right|both|hand|hands|foot|feet|fist|eyes|open|closed|imagery|pause|resume|break|stimulus|"
    "response|event|marker|trigger|comment|new|segment|boundary|edge|bad|gap|type|on|off|score|"
    "sync|status|optic|eeg|emg|eog|ecg|exg|ch|channel|[a-z]"
)
_HARMLESS_MARK = re.compile(rf"(?:(?:{_USUAL_WORDS})(?![a-z])|[0-9]{{1,5}}(?![0-9])|[ _/:])+")
_DATE_OR_PATH = re.compile(
    r"\d{6}|\d{1,4}([-./])\d{1,2}\1\d{1,4}|\d年|\\|(^|[\s'\"(=])[~.]*/\S|[A-Za-z]:/|@|://"
)
_FEWEST_REPEATS = 3  # a cue comes again and again, and a remark does not
# An event's numbers are kept. Its text is kept only under these keys, where Ideomotor chose it.
_OUR_WORDS = (
    "origin", "affected", "signals", "scoring", "limb", "site", "stimulus", "scene", "movement",
    "patient", "measure", "side", "rule", "signal", "decoder", "change", "status",
)  # fmt: skip
_TYPED_NAMES = ("block", "condition", "phase")
_CLOCK_TIMES = ("due", "ends", "windows", "driven")
# Fitted models and the rig's wiring belong to the session's own folder.
_DROPPED_FROM_SETUP = ("decoder", "pattern", "montage")


def subject_labels(subjects: Iterable[str]) -> dict[str, str]:
    """A plain code such as P007 stays. Any other ID gives way to a number."""
    labels: dict[str, str] = {}
    numbered = 0
    for subject in dict.fromkeys(subjects):
        label = re.sub(r"[-_ ]", "", subject.removeprefix("sub-"))
        taken = {other.casefold() for other in labels.values()}
        if not _CODE.fullmatch(subject) or label.casefold() in taken:
            numbered += 1
            label = f"anon{numbered:03d}"
        labels[subject] = label
    return labels


class Censor:
    """Takes a patient's ID out of text that someone typed, such as a condition's name."""

    def __init__(self, subject: str) -> None:
        words = re.findall(r"[^\W\d_]+|\d{5,}", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", subject))
        parts = set() if _CODE.fullmatch(subject) else {subject, *words}
        patterns = [
            rf"(?<![a-z]){re.escape(part)}(?![a-z])" if part.isascii() else re.escape(part)
            for part in sorted(parts, key=len, reverse=True)
            if len(part) > 1 and not re.fullmatch(_USUAL_WORDS, part.casefold())
        ]
        self._names = re.compile("|".join(patterns) or "(?!)", re.IGNORECASE)

    def name(self, text: str) -> str:
        return self._names.sub("X", text)

    def channel(self, label: str) -> str:
        return label if scalp_name(label) or muscle_name(label) else self.name(label)

    def marks(self, marks: Sequence[Annotation]) -> tuple[list[Annotation], list[str]]:
        """Another program's annotations, and the texts that were withheld as possible remarks."""
        counts = Counter(mark.text for mark in marks)
        withheld = [
            text
            for text, count in counts.items()
            if not _is_a_cue(text, count) or self._names.search(text)
        ]
        stand_ins = {
            text: f"{'BAD_' * text.casefold().startswith('bad')}note-{number}"
            for number, text in enumerate(withheld, 1)
        }
        kept = [replace(m, text=stand_ins.get(m.text, m.text)) for m in marks]
        return kept, withheld

    def events(self, events: Sequence[Event], zero: float) -> list[Event]:
        return [
            Event.from_stored(event.time - zero, event.kind, self._data(event, zero))
            for event in events
            if _may_leave(event.what)
        ]

    def answers(self, answers: dict[str, Any]) -> dict[str, Any]:
        """Each is one of its question's choices."""
        return {
            self.name(question): given and given | {"answer": self.name(given["answer"])}
            for question, given in answers.items()
        }

    def _data(self, event: Event, zero: float) -> dict[str, Any]:
        if isinstance(event.what, BadChannel):  # its cause and remedy are our own words
            return event.data | {"name": self.channel(event.what.name)}
        data = {key: self._value(key, value, zero) for key, value in event.data.items()}
        if isinstance(event.what, Opening):
            data |= dict.fromkeys(_DROPPED_FROM_SETUP)
            data["scoring"] = {k: v for k, v in data["scoring"].items() if k != "starting_model"}
        return data

    def _value(self, key: str, value: Any, zero: float) -> Any:
        if value is None or key in _OUR_WORDS:
            return value
        if key in _CLOCK_TIMES:
            return np.subtract(value, zero).tolist()
        if key in _TYPED_NAMES:
            return self.name(value)
        if key == "reason":  # it can quote a stream, a port or a file
            quotes = re.search(r"['\"/\\]", value) or _DATE_OR_PATH.search(value)
            return "a fault" if quotes else self.name(value)
        return _numbers_only(value)


def _may_leave(what: Happening) -> bool:
    match what:
        case (
            kinds.Opening() | kinds.Start() | kinds.TrialCue() | kinds.PhaseCue() | kinds.Result()
            | kinds.Feedback() | kinds.Assessed() | kinds.ThresholdChange() | kinds.Nudge()
            | kinds.Skip() | kinds.Repeat() | kinds.Pause() | kinds.Resume() | kinds.Stall()
            | kinds.Interruption() | kinds.End() | kinds.BadChannel()
        ):  # fmt: skip
            return True
        case (
            kinds.Note() | kinds.Advice() | kinds.Unscorable() | kinds.StillPaused()
            | kinds.Waiver() | kinds.DecoderFit() | kinds.Gap() | kinds.PatternLearnt()
            | kinds.Fatigue() | kinds.Recentre() | kinds.BreakEnded() | kinds.SoundPlayed()
            | kinds.Vibration() | kinds.FrameCount() | kinds.HeadPose() | kinds.Unknown()
        ):  # fmt: skip
            return False
    assert_never(what)


def _numbers_only(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _numbers_only(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_numbers_only(inner) for inner in value]
    return None if isinstance(value, str) else value


def _is_a_cue(text: str, count: int) -> bool:
    if len(text) > 100 or _DATE_OR_PATH.search(text):
        return False
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    return count >= _FEWEST_REPEATS or bool(_HARMLESS_MARK.fullmatch(words))
