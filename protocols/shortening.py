"""A taste of a protocol, for the demo."""

from protocols.schema import Protocol
from protocols.timeline import compile_timeline
from protocols.trials import Phase

_SHORT_ENOUGH = 75.0  # seconds
_LONGEST_PHASE = 5.0
_LONGEST_BREAK = 3.0


def shortened(protocol: Protocol) -> Protocol:
    """One trial of each condition and three of a scored one, with brief phases and breaks."""
    if compile_timeline(protocol, 0).duration <= _SHORT_ENOUGH:
        return protocol
    conditions = {
        name: condition.model_copy(update={"phases": _brief(condition.phases)})
        for name, condition in protocol.conditions.items()
    }
    blocks = {
        name: block.model_copy(
            update={
                "trials": {
                    condition: min(count, 3 if conditions[condition].measure == "effort" else 1)
                    for condition, count in block.trials.items()
                },
                "repeat": 1,
                "opening": _brief(block.opening),
                "closing": _brief(block.closing),
                "break_after": block.break_after and min(block.break_after, _LONGEST_BREAK),
                "wait_for_therapist": False,
            }
        )
        for name, block in protocol.blocks.items()
        if not block.skip_if
    }
    return protocol.model_copy(update={"conditions": conditions, "blocks": blocks, "questions": {}})


def _brief(phases: dict[str, Phase]) -> dict[str, Phase]:
    return {
        name: phase.model_copy(update={"lasts": tuple(min(s, _LONGEST_PHASE) for s in phase.lasts)})
        for name, phase in phases.items()
    }
