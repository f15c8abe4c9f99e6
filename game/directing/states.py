"""The states that a session can be in, and every way from one to another."""

from dataclasses import dataclass
from enum import Enum


class Cause(Enum):
    """Who paused the session."""

    THERAPIST = "therapist"
    DIRECTOR = "director"  # it waits for the therapist after a long break, or many void trials
    FAULT = "fault"


@dataclass(frozen=True)
class Ready:
    """Nothing has been played yet."""


@dataclass(frozen=True)
class Running:
    """The only state in which an actuator may be on."""


@dataclass(frozen=True)
class OnBreak:
    """The timeline goes on, and the patient rests."""


@dataclass(frozen=True)
class Halted:
    """The timeline stands still, in one of the two states below."""

    since: float  # on the session's clock
    why: str  # what happened and, after a semicolon, what to do

    @property
    def reason_and_remedy(self) -> tuple[str, str]:
        return self.why.partition("; ")[::2]


@dataclass(frozen=True)
class Paused(Halted):
    by: Cause


@dataclass(frozen=True)
class Recovering(Halted):
    """Nothing holds it now, but a fault must stay away, or a trial's result is still to come."""


@dataclass(frozen=True)
class Ended:
    """Completed, stopped or failed, as the `end` event will say."""


State = Ready | Running | OnBreak | Halted | Ended

TRANSITIONS: dict[tuple[type[State], type[State]], str] = {
    (Ready, Running): "the first step begins",
    (Ready, OnBreak): "the first step is a break",
    (Ready, Ended): "the start fails",
    (Running, OnBreak): "a break begins",
    (Running, Paused): "the therapist, the director or a fault pauses",
    (Running, Ended): "Stop, a failure, or the timeline's end",
    (OnBreak, Running): "the break is over, or is cut short",
    (OnBreak, Paused): "as while running, or the break is over and waits for the therapist",
    (OnBreak, Ended): "Stop, a failure, or the timeline's end",
    (Paused, Running): "Resume",
    (Paused, OnBreak): "Resume, in a break",
    (Paused, Recovering): "the fault is gone, or Resume comes before the paused trial's result",
    (Paused, Ended): "Stop, a failure, or a lasting fault that no one attends",
    (Recovering, Running): "the fault has stayed away, and the result is in",
    (Recovering, OnBreak): "the fault has stayed away, in a break",
    (Recovering, Paused): "a fault is back, or someone has paused meanwhile",
    (Recovering, Ended): "Stop, or a failure",
}


def require_transition(old: State, new: State) -> None:
    """A state's details may always change, as when one fault follows another."""
    if type(old) is not type(new) and (type(old), type(new)) not in TRANSITIONS:
        raise RuntimeError(f"A session cannot go from {old} to {new}.")
