"""All that a therapist is shown of a session at one moment."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from bci.scoring.evidence import Evidence

State = Literal["starting", "running", "paused", "ended", "failed"]


@dataclass(frozen=True)
class Message:
    number: int  # from 1, so that a reader can tell which are new
    time: str  # on the wall clock, as 14:05:09
    text: str


@dataclass(frozen=True)
class Score:
    """One attempt at a scored trial."""

    trial: int
    score: int | None  # 1 to 3; None if void
    effort: float | None
    reason: str  # why it is void


@dataclass(frozen=True)
class Status:
    state: State = "starting"
    reason: str = ""  # a sentence: why it is paused, was stopped, or failed. Empty if completed
    remedy: str = ""  # a sentence: what to do about a pause
    patient: str = ""
    title: str = ""  # the protocol's
    origin: str = ""  # live, replayed or simulated, once the source is open
    folder: Path | None = None  # None until it runs, and if it failed before that

    block: str = ""
    condition: str = ""  # empty outside a trial
    phase: str = ""
    caption: str = ""  # what the patient reads or hears
    in_a_break: bool = False
    phase_left: float = 0.0  # seconds, as are the next two
    elapsed: float = 0.0
    time_left: float = 0.0
    trial: int = 0  # different trials begun so far
    trials: int = 0  # those, and the ones still to come

    # Efforts exist only during a scored trial. 0 is rest and 1 full effort; they can pass both.
    effort: float | None = None  # what the score rests on
    affected_effort: float | None = None  # from the EMG
    healthy_effort: float | None = None
    decoder_output: float | None = None  # from the EEG, on the same scale
    thresholds: tuple[float, float] | None = None  # efforts for 2 and 3 points; the last known
    artifact: str = ""  # why the feedback stands still just now, such as 'blinks'

    scores: tuple[Score, ...] = ()
    game_points: int = 0  # as the patient sees them; a game may give none for a miss
    outcomes: int = 0  # of the engine, on which the next three rest
    evidence: Evidence | None = None  # from the first score of the adaptive rule on
    electrodes: tuple[str, ...] = ()  # those that count most for the decoder
    channel_faults: tuple[str, ...] = ()  # each names its channels, the cause and the remedy
    messages: tuple[Message, ...] = ()  # the latest hundred, oldest first

    @property
    def over(self) -> bool:
        return self.state in ("ended", "failed")
