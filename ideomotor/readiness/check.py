"""The outcome of one check."""

from dataclasses import dataclass

from bci.live.electrodes import Grade
from ideomotor.session.opening.channel_needs import Misfit


@dataclass(frozen=True)
class Check:
    name: str  # such as Sound
    grade: Grade  # good; fair: a session can run, but read the text; bad: it cannot
    text: str  # sentences: what was found, and what to do


@dataclass(frozen=True)
class Fit(Check):
    """Of a protocol to a rig."""

    misfit: Misfit | None = None
