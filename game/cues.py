"""The events that tell the recording, the BCI and the devices what the timeline does."""

from typing import Any

from foundation.channels import Side
from game.playhead import Playhead


def trial_cue(playhead: Playhead, zero: float, affected: Side) -> dict[str, Any]:
    take, start, first = playhead.take, playhead.take_start, playhead.take.steps[0]
    measured = next((step for step in take.steps if step.measure), first)
    return {
        "trial": first.trial,
        "attempt": take.attempt,
        "block": first.block,
        "condition": first.condition,
        "onset": round(start - zero, 6),
        "measure": measured.measure,
        "side": measured.body_side(affected),
        "windows": take.windows(start),
        "ends": take.decided_at(start),
    }


def phase_cue(playhead: Playhead, affected: Side) -> dict[str, Any]:
    step = playhead.step
    keys = (
        "phase", "block", "trial", "condition", "duration", "scene", "movement", "patient",
        "limb", "eyes_closed", "vibrate", "measure", "analyse",
    )  # fmt: skip
    return {key: getattr(step, key) for key in keys} | {
        "attempt": playhead.take.attempt,
        "side": step.body_side(affected),
        "due": playhead.due,
    }
