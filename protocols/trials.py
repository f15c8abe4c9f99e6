"""The parts of a protocol that say what happens when: phases, conditions and blocks."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
)

from foundation.errors import suggest
from foundation.settings.document import plain_key
from foundation.settings.schema import Found, OneOf, Section, name_in, one_of
from foundation.settings.units import Duration, DurationSpan, Frequency, seconds
from protocols.scenes import SCENE_KINDS, STILL, every_movement
from protocols.words import Words

MAX_REPEATS = 10_000
SHORTEST_PHASE = 0.1
SHORTEST_WINDOW = 0.25

# The words after `using:`, as (limb, side).
LIMBS = {
    **{
        f"{side} {limb}": (limb, side)
        for limb in ("arm", "hand", "leg")
        for side in ("affected", "healthy", "left", "right")
    },
    **{f"both {limb}s": (limb, "both") for limb in ("arm", "hand", "leg")},
    "trunk": ("trunk", "both"),
    **{f"trunk {side}": ("trunk", side) for side in ("left", "right")},
}
ACTIVE = ("imagines", "tries", "moves")
SCORING_FROM_EEG = "scoring from EEG"
STORED_DECODER_WORKS = "the stored decoder works"


def _name(value: str) -> str:
    # Names end up in file names and spreadsheet cells.
    if not re.fullmatch(r"[^\W_][\w+ -]{0,59}", value):
        raise ValueError(
            f"'{value}' cannot be a name. Start with a letter or digit, and go on with up to 59 "
            "letters, digits, spaces, '-', '_' or '+'."
        )
    return value


def _condition_name(value: str, info: ValidationInfo) -> str:
    known = (info.context or {}).get("conditions")
    if known is None:
        return value
    for name in known:
        if plain_key(name) == plain_key(value):
            return name
    raise ValueError(f"there is no condition called '{value}'. {suggest(value, known)}")


def _part(value: Any) -> tuple[str, float]:
    match = re.fullmatch(r"(?:the )?(first|last)\s*(.+)", str(value).strip().casefold())
    if match is None:
        raise ValueError(f"cannot read '{value}'. Write 'last 3 s' or 'first 3 s'.")
    end, length = match.groups()
    if seconds(length) < SHORTEST_WINDOW:
        raise ValueError(f"'{value}' is too short to measure. Use {SHORTEST_WINDOW} s or more.")
    return end, seconds(length)


Name = Annotated[str, AfterValidator(_name)]
Count = Annotated[int, Field(ge=1, le=MAX_REPEATS)]
Part = Annotated[
    tuple[str, float],
    PlainValidator(_part),
    PlainSerializer(lambda p: f"{p[0]} {p[1]:.12g} s"),
    WithJsonSchema({"type": "string", "description": "Such as: last 3 s"}),
]


class Situation(Section):
    """What a condition may set once for all its phases."""

    show: Annotated[str, name_in(SCENE_KINDS)] | None = None
    patient: Annotated[str, one_of("rests", "watches", *ACTIVE)] | None = None
    using: Annotated[str, one_of(*LIMBS)] | None = None
    eyes: Annotated[str, one_of("open", "closed")] | None = None


class Phase(Situation):
    lasts: DurationSpan
    movement: Annotated[str, BeforeValidator(OneOf(every_movement))] | None = None
    say: Words | None = None
    text: Words | None = None
    driven: bool | None = None  # by default as its condition says, if it is scored
    countdown: bool = False
    beat: Duration | None = None
    vibrate: Frequency | None = None
    measure: Annotated[str, one_of("rest", "strength", "calibration", "effort")] | None = None
    during: Part | None = None
    before: str | None = None

    @field_validator("lasts", "beat")
    @classmethod
    def _long_enough(cls, value: Any) -> Any:
        if value is not None and (value[0] if isinstance(value, tuple) else value) < SHORTEST_PHASE:
            raise ValueError(f"this is too short. Use {SHORTEST_PHASE} s or more.")
        return value

    def within(self, condition: Situation) -> Self:
        """This phase, with what it leaves open taken from its condition."""
        shared = {
            key: getattr(self, key) or getattr(condition, key) for key in Situation.model_fields
        }
        inherited = getattr(condition, "driven", False) and self.measure == "effort"
        shared["driven"] = inherited if self.driven is None else self.driven
        return self.model_copy(update=shared)

    def mistakes(self) -> Found:
        known = SCENE_KINDS[self.show].movements if self.show else ()
        if known and self.movement and self.movement not in (STILL, *known):
            yield ("movement",), f"the {self.show} scene cannot show this. {suggest('', known)}"
        if self.during and not self.measure:
            yield ("during",), "nothing is measured here. Add 'measure:', or remove this line."
        if self.measure and self.lasts[0] < SHORTEST_WINDOW:
            yield ("lasts",), f"this is too short to measure. Use {SHORTEST_WINDOW} s or more."
        if self.patient in ACTIVE and not self.using:
            yield (
                (),
                f"the patient {self.patient}, but with what? Add a line like 'using: both arms'.",
            )
        if self.driven and self.measure != "effort":
            yield ("driven",), "only a scored phase can be driven. Add 'measure: effort'."
        if self.measure == "strength" and not self.using:
            yield ("measure",), "whose strength? Add a line like 'using: affected hand'."


def order_mistakes(items: Mapping[str, Any], key: str) -> Found:
    spellings = {plain_key(name): name for name in items}
    for name, item in items.items():
        if item.before is not None and spellings.get(plain_key(item.before), name) == name:
            advice = suggest(item.before, [other for other in items if other != name])
            yield (key, name, "before"), f"'{item.before}' is not here. {advice}"


def in_order(items: Mapping[str, Any]) -> list[str]:
    """The names as listed, except that one with `before:` is moved ahead of the one it names."""
    names = list(items)
    spellings = {plain_key(name): name for name in names}
    for name, item in items.items():
        later = spellings.get(plain_key(item.before or ""), name)
        if later != name:
            names.remove(name)
            names.insert(names.index(later), name)
    return names


def _phase_mistakes(phases: Mapping[str, Phase], key: str) -> Found:
    yield from order_mistakes(phases, key)
    for name, phase in phases.items():
        yield from (((key, name, *below), text) for below, text in phase.mistakes())


class Condition(Situation):
    """One kind of trial."""

    driven: bool = False
    phases: Annotated[dict[Name, Phase], Field(min_length=1)]

    @property
    def measure(self) -> str | None:
        return next((phase.measure for phase in self.phases.values() if phase.measure), None)

    def filled_phases(self) -> dict[str, Phase]:
        return {name: self.phases[name].within(self) for name in in_order(self.phases)}

    def _mistakes(self) -> Found:
        phases = {name: phase.within(self) for name, phase in self.phases.items()}
        yield from _phase_mistakes(phases, "phases")
        if len({phase.measure for phase in phases.values()} - {None}) > 1:
            yield ("phases",), "a condition measures one thing. Move the other to a new condition."


class Block(Section):
    opening: dict[Name, Phase] = {}
    trials: dict[
        Annotated[str, AfterValidator(_condition_name)], Annotated[int, Field(ge=0, le=MAX_REPEATS)]
    ] = {}
    order: Annotated[str, one_of("as listed", "in turn", "random")] = "as listed"
    at_most_in_a_row: Count | None = None
    watch_every: Count | None = None
    repeat: Count = 1
    break_between: Duration | None = None
    closing: dict[Name, Phase] = {}
    break_after: Duration | None = None
    wait_for_therapist: bool = False
    analyse: bool = True
    only_if: Annotated[str, one_of(SCORING_FROM_EEG)] | None = None
    skip_if: Annotated[str, one_of(STORED_DECODER_WORKS)] | None = None
    day: Count = 1
    before: str | None = None

    def _mistakes(self) -> Found:
        for key, phases in (("opening", self.opening), ("closing", self.closing)):
            yield from _phase_mistakes(phases, key)
            for name in (name for name, phase in phases.items() if phase.measure):
                yield (key, name, "measure"), "only trials are measured. Move this to a condition."
        if self.wait_for_therapist and not self.break_after:
            yield ("wait_for_therapist",), "the wait follows a break. Add 'break_after: 1 min'."
        if self.at_most_in_a_row is None:
            return
        counts = self.trials.values()
        most = max(counts, default=0)
        if self.order != "random":
            yield ("at_most_in_a_row",), "this needs 'order: random'. Add that line."
        elif most > self.at_most_in_a_row * (sum(counts) - most + 1):
            yield ("at_most_in_a_row",), "no order of these trials can keep to this. Raise it."
