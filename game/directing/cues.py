"""The events that tell the recording, the BCI and the devices what the timeline does."""

from foundation.channels import Side
from foundation.events import PhaseCue, Skip, TrialCue
from game.directing.playhead import Playhead
from game.directing.rescheduling import Rescheduler
from protocols.timeline import Step
from protocols.trials import ACTIVE


def trial_cue(
    playhead: Playhead, zero: float, affected: Side, rescheduler: Rescheduler
) -> TrialCue:
    take, start = playhead.take, playhead.take_start
    first, measured = take.steps[0], take.measured
    assert first.trial and first.condition
    return TrialCue(
        first.trial,
        take.attempt,
        first.block,
        first.condition,
        onset=round(start - zero, 6),
        measure=measured.measure,
        side=measured.body_side(affected),
        active=measured.patient in ACTIVE,
        ends_block=first.in_last_trial,
        windows=take.windows(start),
        ends=take.decided_at(start),
        may_repeat=rescheduler.allowed,
        repeats_left=rescheduler.repeats_left(first.trial),
        driven=take.driven(start),
    )


def skip_cue(playhead: Playhead) -> Skip:
    step, measure = playhead.step, playhead.take.measured.measure
    return Skip(step.trial, step.block, step.phase, measure, step.in_last_trial)


def phase_cue(step: Step, affected: Side, due: float, attempt: int = 1) -> PhaseCue:
    return PhaseCue(
        step.phase, step.block, step.trial, attempt, step.condition, due, step.duration, step.scene,
        step.movement, step.patient, step.limb, step.body_side(affected), step.eyes_closed,
        step.vibrate, step.measure, step.analyse,
    )  # fmt: skip
