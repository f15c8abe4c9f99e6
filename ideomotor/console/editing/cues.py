"""A protocol's spoken cues, one at a time, as the patient will hear them."""

import math
from dataclasses import dataclass, replace

from foundation.errors import UserError
from protocols.schema import Protocol
from protocols.timeline import Step, Timeline, spoken_praise


@dataclass(frozen=True)
class Spoken:
    wav: bytes
    seconds: float


def cues_of(protocol: Protocol, timeline: Timeline) -> list[Step]:
    """In the order of their first use, each with the shortest time that it gets."""
    cues: dict[tuple[str, str], Step] = {}
    for step in (step for step in timeline.every_step if step.speech):
        key = (step.condition or step.block, step.phase) if step.scene != "break" else ("", "")
        cues[key] = min(cues.get(key, step), step, key=lambda one: one.duration)
    praise = (
        Step(0, math.inf, "praise", None, None, name, "text", speech=words)
        for name, words in spoken_praise(protocol, timeline).items()
    )
    return [*cues.values(), *praise]


def speak(protocol: Protocol, cue: Step) -> Spoken:
    """Slow the first time, since it loads the voice."""
    from game.audio.script import render_script

    alone = (replace(cue, measure=None),)  # a scored phase would bring the praise along
    for clip in render_script(protocol, Timeline(alone, alone, None, False)).clips.values():
        return Spoken(clip.as_wav(), clip.duration)
    raise UserError(
        f"There is no voice for '{protocol.language}', so this is only shown. Name a folder of "
        "recordings under 'voice:'."
    )
