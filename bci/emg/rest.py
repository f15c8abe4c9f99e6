"""What each lead shows while the patient does nothing, followed through the session."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bci.emg.bands import activity
from bci.emg.stretches import Stretch
from foundation.signals import Floats

RAISED = 2.0  # times the rest of the assessment
_LEAST_NOISE = 0.2  # resting tone drifts by about this share, however calm it has been
_NOISE_SPREADS = 3.0  # standard deviations of the one-second resting level
_TONE_SWINGS = 0.6  # a muscle that is tense without intent is less steady than one at rest
_LEVEL_OF = 12  # stretches
_SPREAD_OF = 24
_LAG = 2  # stretches; the spread comes from changes, so that one lasting step does not count


@dataclass(frozen=True)
class Rest:
    powers: Floats  # (leads, bands)
    noise: Floats  # the activity that rest alone can reach

    @cached_property
    def level(self) -> Floats:
        return activity(self.powers)


class RestWatch:
    def __init__(self, leads: int) -> None:
        self._seen: list[deque[Floats]] = [deque(maxlen=_SPREAD_OF) for _ in range(leads)]

    def add(self, stretches: Sequence[Stretch]) -> None:
        for stretch in stretches:
            for lead in np.flatnonzero(~stretch.unusable):
                self._seen[lead].append(stretch.powers[lead])

    def rest(self, assessed: Rest) -> Rest:
        """`assessed` is zero until there is an assessment."""
        powers, noise = assessed.powers.copy(), assessed.noise.copy()
        for lead, seen in enumerate(self._seen):
            if seen:
                powers[lead], noise[lead] = _rest_of(np.array(seen), float(assessed.level[lead]))
        return Rest(powers, noise)


def _rest_of(seen: Floats, assessed: float) -> tuple[Floats, float]:
    # A rise counts at once, unless it is only an early start. A fall must last.
    latest = min(seen[-2:], key=activity)
    powers = max(np.median(seen[-_LEVEL_OF:], axis=0), latest, key=activity)
    logs = np.log(activity(seen) + 1e-20)
    changes = np.abs(logs[_LAG:] - logs[:-_LAG])
    spread = 1.4826 * float(np.median(changes)) / np.sqrt(2) if len(changes) > _LAG else 0.0
    level = float(activity(powers))
    tone = max(0.0, level - assessed) if assessed else 0.0
    margin = max(_LEAST_NOISE * level, _NOISE_SPREADS * spread * level, _TONE_SWINGS * tone)
    return powers, level + margin
