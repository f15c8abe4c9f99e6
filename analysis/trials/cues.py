"""When each trial's task began, and what it was."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from analysis.recipes.schema import Recipe
from foundation.channels import SIDES, Side, other_side
from foundation.errors import UserError
from foundation.events import Event, PhaseCue, Result, of_kind
from foundation.recording import Recording
from foundation.settings.document import plain_key
from protocols.trials import ACTIVE

_SIDE_WORD = re.compile(r"(?<![^\W_])(left|right)(?![^\W_])", re.IGNORECASE)
_LEG_WORD = re.compile(r"f[oe][oe]t|leg|kick|ankle|trunk", re.IGNORECASE)
_MOST_LISTED = 12
_FEW = 5


@dataclass(frozen=True)
class Cue:
    condition: str
    trial: int
    time: float  # on the recording's clock
    duration: float | None  # of the task, if the recording says
    side: Side | None = None  # of the hand or arm that works
    fixed_length: bool = False  # whether the task surely ended after `duration`
    void: str = ""  # why the session did not count it
    result: Mapping[str, Any] = field(default_factory=dict)  # its row of trials.tsv
    active: bool = True


def session_cues(events: Sequence[Event], affected: Side, recipe: Recipe) -> list[Cue]:
    """A task runs from a trial's first phase that is not plain rest to its last."""
    results = {(result.trial, result.attempt): result for result in of_kind(events, Result)}
    attempts: dict[tuple[int, int], list[tuple[float, PhaseCue]]] = defaultdict(list)
    for event in events:
        if isinstance(phase := event.what, PhaseCue) and phase.trial and phase.analyse:
            attempts[phase.trial, phase.attempt].append((event.time, phase))
    cues = []
    for key, phases in attempts.items():
        task = [(time, phase) for time, phase in phases if _is_task(phase)] or phases
        (shown, first), (_, last), result = task[0], task[-1], results.get(key)
        side = affected if first.side == "both" else first.side
        cues.append(
            Cue(
                _selected(first, recipe),
                key[0],
                shown,
                last.due + last.duration - first.due,
                side if first.limb in ("arm", "hand") else None,
                fixed_length=True,
                void=result.reason if result else "the session ended first",
                result=result.stored() if result else {},
                active=first.patient in ACTIVE,
            )
        )
    return cues


def annotated_cues(recording: Recording, events: Mapping[str, str], recipe: Recipe) -> list[Cue]:
    """`events` gives the condition of each annotation. Without it, they must be named as in the
    recipe; if that names none, each of a few kinds is a condition."""
    if recipe.trials.zero == "start of the recording":
        return [Cue("whole recording", 1, recording.start, recording.duration)]
    spelling = {plain_key(name): name for name in recipe.named_conditions()}
    wanted = {plain_key(text): spelling.get(plain_key(name), name) for text, name in events.items()}
    kinds = event_counts(recording)
    wanted = wanted or spelling or {plain_key(text): text for text in kinds if len(kinds) <= _FEW}
    notes = sorted(recording.annotations, key=lambda note: note.time)
    named = [(note, name) for note in notes if (name := wanted.get(plain_key(note.text)))]
    if not named:
        raise UserError(advice_on_cues(recording, events))
    return [
        Cue(
            name,
            number,
            note.time,
            note.duration if note.duration > 0.5 else None,
            _side(name),
            active=plain_key(name) != "rest",
        )
        for number, (note, name) in enumerate(named, 1)
    ]


def _is_task(phase: PhaseCue) -> bool:
    return bool(phase.patient != "rests" or phase.measure or phase.eyes_closed)


def _selected(phase: PhaseCue, recipe: Recipe) -> str:
    condition = phase.condition or ""
    for name, wanted in recipe.conditions.items():
        if (
            plain_key(condition) in map(plain_key, wanted.trials)
            and wanted.patient in (None, phase.patient)
            and wanted.show in (None, phase.scene)
            and plain_key(wanted.block or phase.block) == plain_key(phase.block)
        ):
            return name
    known = (n for n in recipe.named_conditions() if plain_key(n) == plain_key(condition))
    return next(known, condition)


def _side(condition: str) -> Side | None:
    words = {word.casefold() for word in _SIDE_WORD.findall(condition)}
    if len(words) != 1 or _LEG_WORD.search(condition):
        return None
    return next(side for side in SIDES if side in words)


def event_counts(recording: Recording) -> Counter[str]:
    return Counter(n.text for n in recording.annotations if not n.text.casefold().startswith("bad"))


def advice_on_cues(recording: Recording, events: Mapping[str, str]) -> str:
    if not (counts := event_counts(recording)):
        return "It has no events. For a recording without cues, use --recipe resting."
    common = counts.most_common(_MOST_LISTED)
    comma = ";" if any("," in text for text, _ in common) else ","
    found = f"{comma} ".join(f"{text} ({count})" for text, count in common)
    found += f"{comma} and more" * (len(counts) > _MOST_LISTED)
    if events:
        return f"It has none of the events {', '.join(events)}. Its own are: {found}."
    repeated = [text for text, count in common if count >= _FEW] or [text for text, _ in common]
    pairs = [f"{text}={n}" for text, n in zip(sorted(repeated[-2:]), SIDES, strict=False)]
    example = comma.join(pairs) + ";" * (comma == ";" and len(pairs) == 1)
    return f'To analyse trials, name their events, as in --events "{example}". It has: {found}.'


def mirrored_cue(cue: Cue) -> Cue:
    """With left and right swapped, so that every patient's affected limbs can be on the right."""
    side = other_side(cue.side) if cue.side else None
    return replace(cue, condition=_SIDE_WORD.sub(_other_word, cue.condition), side=side)


def _other_word(found: re.Match[str]) -> str:
    word = "right" if found[0].casefold() == "left" else "left"
    return word.upper() if found[0].isupper() else word.title() if found[0].istitle() else word
