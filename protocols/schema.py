"""A whole protocol. docs/protocols.md explains each setting."""

import re
from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import AfterValidator, Field, PlainValidator, field_validator, model_validator

from foundation.channels import SCALP_NAMES, SIDES, muscle_channel, scalp_name
from foundation.errors import suggest
from foundation.settings.document import KeyPath
from foundation.settings.schema import Names, Section, format_up_to, one_of, raise_any
from foundation.settings.units import Band, Share
from protocols.trials import Block, Condition, Count, Name, Phase, in_order
from protocols.words import Phrases, Words, language_code

FORMAT = 1
RULES = ("published",)


class Signals(Section):
    eeg: Names = ()
    emg: Names = ()  # muscles, each on both sides

    @field_validator("eeg")
    @classmethod
    def _scalp_names(cls, labels: tuple[str, ...]) -> tuple[str, ...]:
        raise_any(
            ((index,), f"'{label}' is not a 10-10 position. {suggest(label, SCALP_NAMES)}")
            for index, label in enumerate(labels)
            if not scalp_name(label)
        )
        return tuple(dict.fromkeys(scalp_name(label) or label for label in labels))

    @field_validator("emg")
    @classmethod
    def _muscle_names(cls, labels: tuple[str, ...]) -> tuple[str, ...]:
        raise_any(
            ((index,), f"'{label}' is not a muscle's short name. Write one such as FCR, no side.")
            for index, label in enumerate(labels)
            if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]{1,11}", label)
        )
        return tuple(dict.fromkeys(label.upper() for label in labels))

    @property
    def emg_channels(self) -> list[str]:
        return [muscle_channel(muscle, side) for side in SIDES for muscle in self.emg]


def _a_range(band: tuple[float, float]) -> tuple[float, float]:
    if band[0] == band[1]:
        raise ValueError("a band has two edges. Write one such as '20 to 450 Hz'.")
    return band


class Scoring(Section):
    rule: Annotated[str, one_of(*RULES)] = "published"
    two_points_from: Share = 0.2
    three_points_from: Share = 0.6
    emg_band: Annotated[Band, AfterValidator(_a_range)] = (20.0, 450.0)

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if not 0 < self.two_points_from < self.three_points_from < 1:
            key = min(self.model_fields_set & {"two_points_from", "three_points_from"})
            message = (
                f"two points start at {self.two_points_from:.0%} and three at "
                f"{self.three_points_from:.0%}. Make the first lower, and both between 0% and 100%."
            )
            raise_any([((key,), message)])
        return self


class Feedback(Section):
    voice: bool = True
    captions: bool = True
    meter: bool = True
    score: bool = True
    sounds: bool = True


class Voice(Section):
    recordings: str | None = None  # a folder of WAV files
    piper: str | None = None  # a Piper voice's .onnx file


class Question(Section):
    ask: Words
    answers: Annotated[tuple[Words, ...], Field(min_length=2)]
    when: Annotated[str, one_of("before", "after")] = "after"


class Protocol(Section):
    format: Annotated[int, format_up_to(FORMAT)] = 1  # a file that names none is of the first
    title: Annotated[str, Field(min_length=1)] = "Untitled protocol"
    description: str = ""
    language: Annotated[str, PlainValidator(language_code)] = "en"
    day: Count | None = None
    signals: Signals = Signals()
    scoring: Scoring = Scoring()
    feedback: Feedback = Feedback()
    voice: Voice = Voice()
    phrases: Phrases = Phrases()
    conditions: dict[Name, Condition] = {}
    blocks: Annotated[dict[Name, Block], Field(min_length=1)]
    questions: dict[Name, Question] = {}

    def todays_blocks(self) -> dict[str, Block]:
        blocks = ((name, self.blocks[name]) for name in in_order(self.blocks))
        return {name: block for name, block in blocks if self.day in (None, block.day)}

    def phases_in_use(self) -> Iterator[tuple[KeyPath, Phase]]:
        """Each phase that runs today, block by block, with where it is written."""
        for block_name, block in self.todays_blocks().items():
            for key, phases in (("opening", block.opening), ("closing", block.closing)):
                for name, phase in phases.items():
                    yield ("blocks", block_name, key, name), phase
            for condition in (name for name, count in block.trials.items() if count):
                for name, phase in self.conditions[condition].filled_phases().items():
                    yield ("conditions", condition, "phases", name), phase
