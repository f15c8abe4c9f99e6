"""All that can happen in a session, each kind with its name and fields as they are stored.

A field that defaults to None is left out of the stored form until it has a value.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Literal, TypeVar, dataclass_transform, get_args

from foundation.channels import BodySide, Side
from foundation.signals import Origin

Window = tuple[float, float]  # from its start up to, but not including, its end
Ending = Literal["completed", "stopped", "failed"]


@dataclass_transform(frozen_default=True)
class _Kind:
    kind: ClassVar[str]
    _always: ClassVar[tuple[str, ...]] = ()  # stored even as None

    def __init_subclass__(cls, kind: str = "", kw_only: bool = False) -> None:
        cls.kind = kind
        dataclass(frozen=True, kw_only=kw_only)(cls)

    def stored(self) -> dict[str, Any]:
        optional = {f.name for f in fields(self) if f.default is None} - {*self._always}  # type: ignore[arg-type]
        return {k: v for k, v in vars(self).items() if v is not None or k not in optional}


class Opening(_Kind, kind="setup"):
    """`bci.setup.Setup`, in plain values."""

    origin: Origin
    affected: Side
    mains: tuple[float, ...]
    montage: dict[Any, Any]
    signals: dict[str, Any]
    scoring: dict[str, Any]
    limb: str | None
    site: tuple[str, ...]
    stimulus: str
    thresholds: dict[str, tuple[float, float]]
    decoder: dict[str, Any] | None
    assessment: dict[str, Any] | None
    rule_version: int = 1
    pattern: dict[str, Any] | None = None
    pattern_is_own: bool = False
    follows_bursts: bool = False
    _always = ("pattern",)


class Start(_Kind, kind="start"):
    """The timeline's zero."""


class TrialCue(_Kind, kind="trial"):
    trial: int
    attempt: int
    block: str
    condition: str
    onset: float  # from the timeline's zero; the other times are on the session's clock
    measure: str | None
    side: BodySide
    active: bool
    ends_block: bool
    windows: list[Window]  # what is measured
    ends: float  # from then on, nothing changes its result
    may_repeat: bool
    repeats_left: int
    driven: list[Window] | None = None  # the phases in which effort moves the limb


class PhaseCue(_Kind, kind="phase"):
    """A `protocols.timeline.Step`, at the frame that first showed it."""

    phase: str
    block: str
    trial: int | None
    attempt: int
    condition: str | None
    due: float
    duration: float
    scene: str
    movement: str
    patient: str
    limb: str | None
    side: BodySide
    eyes_closed: bool
    vibrate: float | None
    measure: str | None
    analyse: bool


class Feedback(_Kind, kind="feedback"):
    trial: int
    attempt: int
    score: int
    points: int | None = None  # format 1 has none, since they were the score

    @property
    def shown(self) -> int:
        return self.score if self.points is None else self.points


class End(_Kind, kind="end"):
    status: Ending
    reason: str


class Pause(_Kind, kind="pause"):
    reason: str
    remedy: str


class StillPaused(_Kind, kind="still-paused"):
    reason: str
    remedy: str


class Resume(_Kind, kind="resume"):
    """After a pause, or in a session that was interrupted."""


class Stall(_Kind, kind="stall"):
    reason: str


class Interruption(_Kind, kind="interrupted"):
    reason: str
    remedy: str


class Skip(_Kind, kind="skip"):
    trial: int | None
    block: str
    phase: str
    measure: str | None
    ends_block: bool


class Repeat(_Kind, kind="repeat"):
    trial: int


class Nudge(_Kind, kind="difficulty"):
    change: Literal["easier", "harder"]


class Recentre(_Kind, kind="recentre"):
    """The world was turned to the head's present pose."""


class BreakEnded(_Kind, kind="break-ended"):
    """Early, by the therapist."""


class Waiver(_Kind, kind="waived"):
    electrodes: list[str]  # dead ones, without which the session goes on


class Note(_Kind, kind="note"):
    text: str  # the therapist's own words


class Measured(_Kind):
    """What a rule makes of a trial. The manual explains each as a column of trials.tsv."""

    reason: str = ""  # why it is void
    score: int | None = None
    rule: str | None = None
    effort: float | None = None
    two_points_from: float | None = None
    three_points_from: float | None = None
    healthy_uv: float | None = None
    affected_uv: float | None = None
    signal: str | None = None
    emg_effort: float | None = None
    eeg_effort: float | None = None
    decoder: str | None = None
    compensation: float | None = None
    moved: float | None = None
    started: float | None = None
    idle_effort: float | None = None


class Result(Measured, kind="result", kw_only=True):
    trial: int
    attempt: int
    block: str
    condition: str
    onset: float
    measure: str | None
    origin: Origin
    valid: bool
    repeat: bool  # void for a bad signal, so it is to be played again

    def stored(self) -> dict[str, Any]:
        start = {} if self.moved is None else {"started": self.started}
        return {"score": self.score, **super().stored(), **start}


class Assessed(_Kind, kind="assessment"):
    """`bci.emg.assessment.Assessment`, in plain values."""

    rest: dict[str, float]
    fist: dict[str, float]
    scales: dict[Side, dict[str, float]]
    band: tuple[float, float]
    leads: dict[str, dict[str, Any]] | None = None


class DecoderFit(_Kind, kind="decoder"):
    name: str
    trials: int
    works: bool = False
    accuracy: float | None = None  # on trials that it had not seen
    chance_limit: float | None = None
    source: Literal["new", "stored", "learning"] | None = None
    instead: str | None = None  # what gives the feedback if this does not work; by default the ERD
    scale: dict[str, float] | None = None
    model: dict[str, Any] | None = None
    electrodes: list[str] | None = None  # those that count most, first
    _always = ("accuracy",)


class PatternLearnt(_Kind, kind="pattern"):
    """`bci.eeg.pattern.Pattern`, in plain values."""

    names: list[str]
    seconds: float
    rest: list[list[float]]
    effort: list[list[float]]


class ThresholdChange(_Kind, kind="thresholds"):
    after_trial: int | None
    signal: str
    two_points_from: float
    three_points_from: float
    reason: str


class Fatigue(_Kind, kind="fatigue"):
    trial: int
    effort_left: float


class Advice(_Kind, kind="advice"):
    text: str


class Unscorable(_Kind, kind="unscorable"):
    text: str


class BadChannel(_Kind, kind="channel"):
    signal: str
    name: str
    cause: str  # a few words
    remedy: str  # a sentence


class Gap(_Kind, kind="gap"):
    signal: str
    duration: float


class SoundPlayed(_Kind, kind="sound"):
    name: str
    due: float


class Vibration(_Kind, kind="vibration"):
    on: bool
    frequency: float | None = None
    duration: float | None = None
    due: float | None = None
    reason: str | None = None  # why it went off
    skipped: Literal[True] | None = None  # it never began
    simulated: Literal[True] | None = None


class FrameCount(_Kind, kind="frames"):
    drawn: int
    dropped: int


class HeadPose(_Kind, kind="head"):
    """In the scene: X to the right, Y ahead and Z up, from the head as it was last recentred."""

    place: list[float]  # metres
    turn: list[float]  # degrees: to the left, then upwards, then rolled towards the right shoulder
    limb: list[float] | None = None  # where the virtual limb is, in a scene that has one


class Unknown(_Kind, kind="unknown"):
    """In a file, under a name that is none of the above."""


Finding = (
    Result | Assessed | DecoderFit | PatternLearnt | ThresholdChange | Fatigue | Advice
    | Unscorable | BadChannel | Gap
)  # fmt: skip
Happening = (
    Opening | Start | TrialCue | PhaseCue | Feedback | End
    | Pause | StillPaused | Resume | Stall | Interruption
    | Skip | Repeat | Nudge | Recentre | BreakEnded | Waiver | Note
    | Finding | SoundPlayed | Vibration | FrameCount | HeadPose | Unknown
)  # fmt: skip
KINDS = {kind.kind: kind for kind in get_args(Happening)}
Kind = TypeVar("Kind", bound=_Kind)


@dataclass(frozen=True)
class Event:
    time: float  # seconds on the session's clock
    what: Happening

    @classmethod
    def from_stored(cls, time: float, kind: str, data: Mapping[str, Any]) -> "Event":
        """Raises TypeError if a field is missing."""
        known = KINDS.get(kind, Unknown)
        return cls(time, known(**{f.name: data[f.name] for f in fields(known) if f.name in data}))

    @property
    def kind(self) -> str:
        return self.what.kind

    @property
    def data(self) -> dict[str, Any]:
        """The stored form. Code that decides anything reads `what`."""
        return self.what.stored()


def of_kind(events: Iterable[Event], kind: type[Kind]) -> list[Kind]:
    return [event.what for event in events if isinstance(event.what, kind)]
