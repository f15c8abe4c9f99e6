"""The ways in which artifacts move a point. Weights that are blind to them cannot learn them.

The screen takes out what is large. This is for what is too small to be seen in one trial, and
yet comes with every effort.
"""

from collections.abc import Sequence

import numpy as np

from bci.eeg.features import Recentring
from bci.eeg.spectra import RHYTHMS
from bci.eeg.stretches import Stretch
from foundation.signals import Floats

_FEWEST_ELECTRODES = 6  # with fewer, next to nothing would be left to read
_LOW, _HIGH = np.array(RHYTHMS, dtype=float).T
# Power by band:
_MUSCLE = _HIGH - _LOW
_POOR_CONTACT = 1 / _LOW - 1 / _HIGH
_EYES = np.eye(len(RHYTHMS))[:2]  # what a blink leaves in the lowest bands depends on its speed


def artifact_basis(space: Recentring, stretches: Sequence[Stretch], emphasis: Floats) -> Floats:
    """Orthonormal columns, each as long as a flattened point."""
    size = space.usual.shape[-1]
    if size < _FEWEST_ELECTRODES:
        return np.empty((len(RHYTHMS) * len(emphasis), 0))
    alone = [np.diag(electrode) for electrode in np.eye(size)]
    sources = [(shape, power) for shape in alone for power in (_MUSCLE, _POOR_CONTACT)]
    efforts, others = (
        [
            stretch.guards
            for stretch in stretches
            if stretch.guards is not None
            and not stretch.bad
            and (stretch.kind == "effort") == works
        ]
        for works in (True, False)
    )
    if efforts and others:  # where the guard bands show eyes and muscles to come with the efforts
        slow, fast = np.mean(efforts, axis=0) - np.mean(others, axis=0)
        sources += [(fast, _MUSCLE), *((slow, power) for power in _EYES)]
    slopes = space.slope(np.array([shape for shape, _ in sources])[:, None]) * emphasis
    ways = slopes * np.array([power for _, power in sources])[..., None]
    return np.linalg.qr(ways.reshape(len(ways), -1).T)[0]
