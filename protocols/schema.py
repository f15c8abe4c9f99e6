"""A whole protocol. docs/therapist/protocols.md explains each setting."""

import re
from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator, Field, PlainValidator, field_validator

from foundation.channels import SCALP_NAMES, SIDES, muscle_channel, scalp_name
from foundation.errors import suggest
from foundation.settings.document import KeyPath
from foundation.settings.schema import Found, Names, Section, format_up_to, one_of, raise_any
from foundation.settings.units import Band, Duration, Share
from protocols.trials import ACTIVE, Block, Condition, Count, Name, Phase, in_order
from protocols.words import Phrases, Words, language_code

FORMAT = 1
# Each rule's versions, from 1. Any change to what one makes of a recording is a new version.
RULES = {
    "adaptive": ("bci.version1.adaptive:FirstAdaptiveRule", "bci.scoring.adaptive:AdaptiveRule"),
    "published": ("bci.scoring.published:PublishedRule",),
}
PLAIN_DECODER, LEARNING_DECODER = "erd", "default"  # neither needs a calibration in imagery
FITTED_DECODERS = ("csp-lda", "fbcsp-svm", "tangent-space")
DECODERS = (PLAIN_DECODER, LEARNING_DECODER, *FITTED_DECODERS)
FEWEST_TRAINING_TRIALS = 5  # of each class


def _scalp_names(labels: tuple[str, ...]) -> tuple[str, ...]:
    raise_any(
        ((index,), f"'{label}' is not a 10-10 position. {suggest(label, SCALP_NAMES)}")
        for index, label in enumerate(labels)
        if not scalp_name(label)
    )
    return tuple(dict.fromkeys(scalp_name(label) or label for label in labels))


ScalpNames = Annotated[Names, AfterValidator(_scalp_names)]


class Signals(Section):
    eeg: ScalpNames = ()
    emg: Names = ()  # muscles, each on both sides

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
    rule: Annotated[str, one_of(*RULES)] = "adaptive"
    signal: Annotated[str, one_of("emg", "eeg", "both")] = "emg"
    decoder: Annotated[str, one_of(*DECODERS)] = LEARNING_DECODER
    starting_model: str | None = None  # a file, in place of the built-in one
    two_points_from: Share | None = None
    three_points_from: Share = 0.6
    success_rate: Annotated[Share, Field(ge=0.3, le=0.95)] = 0.7
    easiest: Annotated[Share, Field(ge=0.01)] = 0.05
    hardest: Annotated[Share, Field(le=0.9)] = 0.85
    false_alarms: Annotated[Share, Field(ge=0.001, le=0.5)] = 0.15
    carry_over: bool = True
    repeats: Annotated[int, Field(ge=0, le=10)] = 2
    break_when_tired: Duration = 45.0
    emg_band: Annotated[Band, AfterValidator(_a_range)] = (20.0, 450.0)

    @property
    def first_thresholds(self) -> tuple[float, float]:
        usual = 0.2 if self.rule == "published" else self.easiest
        return (
            usual if self.two_points_from is None else self.two_points_from,
            self.three_points_from,
        )

    def _mistakes(self) -> Found:
        two, three = self.first_thresholds
        if not 0 < two < three < 1:
            yield (
                ("three_points_from" if self.two_points_from is None else "two_points_from",),
                f"two points start at {two:.0%} and three at {three:.0%}. Make the first lower, "
                "and both between 0% and 100%.",
            )
        if self.easiest > self.hardest:
            yield ("easiest",), f"this is above 'hardest', which is {self.hardest:.0%}. Lower it."
        if self.rule == "published" and self.signal != "emg":
            yield ("rule",), "the published rule scores EMG alone. Use 'rule: adaptive' for EEG."


class Feedback(Section):
    voice: bool = True
    captions: bool = True
    meter: bool = True
    score: bool = True
    sounds: bool = True
    vibration: bool = True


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
    recipe: str | None = None  # how `analyze` treats its sessions: a built-in name, or a file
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

    def watching_condition(self) -> str | None:
        """The first of today's calibration in which the patient does nothing."""
        for block in self.todays_blocks().values():
            for name in (name for name, count in block.trials.items() if count):
                phases = self.conditions[name].filled_phases().values()
                first = next((phase for phase in phases if phase.measure), None)
                if first and first.measure == "calibration" and first.patient not in ACTIVE:
                    return name
        return None

    def phases_in_use(self) -> Iterator[tuple[KeyPath, Phase]]:
        """Each phase that runs today, block by block, with where it is written."""
        for block_name, block in self.todays_blocks().items():
            for key, phases in (("opening", block.opening), ("closing", block.closing)):
                for name, phase in phases.items():
                    yield ("blocks", block_name, key, name), phase
            for condition in (name for name, count in block.trials.items() if count):
                for name, phase in self.conditions[condition].filled_phases().items():
                    yield ("conditions", condition, "phases", name), phase
