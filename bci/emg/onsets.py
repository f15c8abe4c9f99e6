"""The last moments of each lead, for the limb and the meter, which cannot wait for a second."""

import math

import numpy as np

from bci.emg.bands import FRAME, TOP, Bands, Cleaner, activity
from bci.emg.faults import LeadFaults
from bci.emg.rest import Rest
from bci.emg.stretches import STRETCH
from bci.samples.history import History
from foundation.signals import Flags, Floats

_STEP = 0.02  # seconds between glances
HUM_LASTS = 0.25  # seconds, after which it is looked for again
_MEMORY = 0.5  # seconds
# The shorter the look, the more rest varies: its length in seconds, and times the resting noise.
_LOOKS = ((0.0, 1.7), (0.08, 1.3), (_MEMORY, 1.0))


class Glances:
    """Each takes a quarter of a frame: the sixteenth of a second up to its time."""

    def __init__(self, raw: History, leads: int, bands: Bands) -> None:
        self.until = -math.inf
        self.hum_lasts = HUM_LASTS
        self.times: Floats = np.empty(0)
        self.faults: LeadFaults | None = None  # a verdict on them, kept until the next look
        self._powers: Floats = np.empty((0, leads, TOP + 1))
        self._raw = raw
        self._bands = bands
        self._cleaner: Cleaner | None = None
        self._hum_found = -math.inf

    def look(self, since: float, now: float) -> None:
        kept = (self.times > since - _MEMORY) & (self.times <= since)
        self.until, self.times, self._powers = now, self.times[kept], self._powers[kept]
        self.faults = None
        count = math.ceil((now - since) / (FRAME / 2) - 1e-6)
        for later in reversed(range(count)):
            self._look_at(now - later * (now - since) / count, (now - since) / count)

    def lately(self, seconds: float = _MEMORY) -> Floats:
        """(glances, leads, bands)"""
        return self._powers[self.times >= self.until - seconds]

    def above(self, rest: Rest, least: float, leads: Flags) -> Flags:
        """For each glance. A strong effort shows at once, and a weak one when it has lasted."""
        level = activity(self._powers[:, leads]).sum(axis=1)
        resting, noise = rest.level[leads].sum(), rest.noise[leads].sum()
        moving = level > (resting + noise) / 2  # it stops as soon as the muscle does
        if not moving.any():
            return moving
        ago = self.times[:, None] - self.times
        works = np.zeros(len(level), bool)
        for seconds, times in _LOOKS:
            within = (ago >= 0) & (ago <= seconds)
            over = within & (level > max(times * noise, least))
            long_enough = (ago * within).max(axis=1, initial=0) >= seconds / 2
            works |= long_enough & (2 * over.sum(axis=1) > within.sum(axis=1))
        return works & moving

    def _look_at(self, end: float, seconds: float) -> None:
        bands = self._bands
        stale = not 0 <= end - self._hum_found < self.hum_lasts
        steps = np.diff(self._raw.within((end - (STRETCH if stale else 1.5 * FRAME), end)))
        if steps.shape[1] < bands.frame:
            return
        if stale or not self._cleaner:
            self._cleaner, self._hum_found = bands.cleaner(steps), end
        cleaned = self._cleaner.clean(steps[:, -bands.frame :])[0]
        count = max(1, round(seconds / _STEP))
        backs = [round(seconds * bands.sfreq * n / count) for n in reversed(range(count))]
        parts = [cleaned[:, : bands.frame - back][:, -bands.quarter :] for back in backs]
        self.times = np.append(self.times, end - np.array(backs) / bands.sfreq)
        self._powers = np.vstack([self._powers, self._cleaner.powers(np.array(parts))])
