"""Blinks, jaw clench and loose electrodes, judged against the patient's own recent EEG."""

import math
from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from scipy import signal

from bci.samples.filters import CausalFilter
from bci.samples.quality import FLAT_SECONDS
from foundation.channels import grid_place
from foundation.signals import Floats


class Artifact(IntEnum):
    """In rising order of how much it spoils."""

    NONE = 0
    BLINK = 1
    JAW = 2
    LOOSE = 3
    MISSING = 4


WORDS = {
    Artifact.BLINK: "blinks",
    Artifact.JAW: "jaw or neck tension",
    Artifact.LOOSE: "a loose or flat electrode",
    Artifact.MISSING: "samples are missing",
}

# Each limit is a multiple of the usual level, and never under a least number of volts.
_BLINK = (2.5, 15e-6)  # a slow swing of the front against the back
_JAW = (3.0, 3e-6)  # fast activity, averaged over the electrodes
_LOOSE = (10.0, 150e-6)  # one electrode's distance from the others
_DEAD = 0.1  # an electrode with this share of its usual fast activity has lost the scalp
_BACK_SHARE = 0.75
_MEMORY = 1500  # blocks, which make about two minutes
_REVIEW_EVERY = 25


class ArtifactDetector:
    def __init__(self, names: Sequence[str], sfreq: float) -> None:
        channels = len(names)
        rows = np.array([grid_place(name)[1] for name in names])
        front, back = rows == rows.max(), rows == rows.min()
        # The back row has the reference and the brain's slow waves too, but little of the eyes.
        self._eyes = front / front.sum() - _BACK_SHARE * back / back.sum()
        self._slow = CausalFilter(signal.butter(1, (1, 6), "bandpass", fs=sfreq, output="sos"))
        self.loose_electrode = ""  # the last one that was found so
        self._names = names
        self._tail: Floats | None = None
        self._last_raw = np.full(channels, np.nan)
        self._flat_for = np.zeros(channels)
        self._seen = np.zeros((_MEMORY, 2 + channels))
        self._count = 0
        self._blink = self._jaw = self._loose = math.inf
        self._dead = np.zeros(channels)

    def judge(self, raw: Floats, seconds: float, filtered: Floats) -> Artifact:
        """One short block: (channels, times) as it came, and as it left the decimator."""
        if not np.isfinite(filtered).all():
            return Artifact.MISSING
        unchanged = (raw[:, 0] == self._last_raw) & (raw.max(axis=1) == raw.min(axis=1))
        self._last_raw, self._flat_for = raw[:, -1], (self._flat_for + seconds) * unchanged
        swing = float(np.abs(self._slow((self._eyes @ filtered)[None])).max())
        strays = np.abs(filtered - filtered.mean(axis=0)).max(axis=1)
        stray = float(strays.max())
        joined = np.hstack([filtered[:, [0] * 4] if self._tail is None else self._tail, filtered])
        self._tail = joined[:, -4:]
        # A fourth difference keeps the top of the spectrum, where muscle outweighs the brain.
        fast = np.sqrt(np.mean(np.diff(joined, 4) ** 2, axis=1)) / 16
        self._remember(np.concatenate([(swing, stray), fast]))
        dead = (self._flat_for >= FLAT_SECONDS / 2) | (fast < self._dead)
        if dead.any():
            return self._loose_at(dead)
        if fast.mean() > self._jaw:
            return Artifact.JAW
        # A blink spreads over the whole front row; a loose electrode swings alone.
        if stray > max(self._loose, 2.5 * swing):
            return self._loose_at(strays)
        return Artifact.BLINK if swing > self._blink else Artifact.NONE

    def _loose_at(self, signs: np.ndarray) -> Artifact:
        self.loose_electrode = self._names[int(signs.argmax())]
        return Artifact.LOOSE

    def _remember(self, levels: Floats) -> None:
        self._seen[self._count % _MEMORY] = levels
        self._count += 1
        if self._count % _REVIEW_EVERY == 0:
            seen = self._seen[: self._count]
            usual = np.median(seen[:: 1 + len(seen) // 200], axis=0)
            self._blink = max(_BLINK[0] * usual[0], _BLINK[1])
            self._loose = max(_LOOSE[0] * usual[1], _LOOSE[1])
            self._jaw = max(_JAW[0] * usual[2:].mean(), _JAW[1])
            self._dead = _DEAD * usual[2:]
