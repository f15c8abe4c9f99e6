"""The events that tell the recording, the BCI and the devices what the timeline does."""

from typing import Any

from foundation.channels import Side
from game.playhead import Playhead
from protocols.trials import ACTIVE


def trial_cue(playhead: Playhead, zero: float, affected: Side) -> dict[str, Any]:
    take, start = playhead.take, playhead.take_start
    first, measured = take.steps[0], take.measured
    return {
        "trial": first.trial,
        "attempt": take.attempt,
        "block": first.block,
        "condition": first.condition,
        "onset": round(start - zero, 6),
        "measure": measured.measure,
        "side": measured.body_side(affected),
        "active": measured.patient in ACTIVE,
        "ends_block": first.in_last_trial,
        "windows": take.windows(start),
        "driven": take.driven(start),
        "ends": take.decided_at(start),
    }


def skip_cue(playhead: Playhead) -> dict[str, Any]:
    step = playhead.step
    return {
        "trial": step.trial,
        "block": step.block,
        "phase": step.phase,
        "measure": playhead.take.measured.measure,
        "ends_block": step.in_last_trial,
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
