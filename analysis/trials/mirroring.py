"""Swapping left and right, so that every patient's affected limbs are on the right."""

import re
from dataclasses import replace

from analysis.trials.cues import SIDE_WORD, Cue
from foundation.channels import mirrored_channel, other_side

__all__ = ["mirrored_channel", "mirrored_cue"]


def mirrored_cue(cue: Cue) -> Cue:
    side = other_side(cue.side) if cue.side else None
    return replace(cue, condition=SIDE_WORD.sub(_other_word, cue.condition), side=side)


def _other_word(found: re.Match[str]) -> str:
    word = "right" if found[0].casefold() == "left" else "left"
    return word.upper() if found[0].isupper() else word.title() if found[0].istitle() else word
