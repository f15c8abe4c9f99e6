"""Whether a stretch of signal can be trusted, and if not, why."""

from collections.abc import Sequence

import numpy as np

from foundation.signals import Floats

FLAT_SECONDS = 0.25  # no living signal repeats one value for this long; a loose or railed one does
LEAST_COVERAGE = 0.75  # of the declared rate; some amplifiers deliver 200 of a declared 256 Hz


def flat_share(raw: Floats, sfreq: float) -> Floats:
    """For each channel of (channels, times), the share that lies in flat stretches."""
    shares = np.zeros(len(raw))
    for index, row in enumerate(raw):
        changes = np.flatnonzero(row[1:] != row[:-1]) + 1
        lengths = np.diff(changes, prepend=0, append=len(row))
        shares[index] = lengths[lengths >= FLAT_SECONDS * sfreq].sum() / max(len(row), 1)
    return shares


def fault_in(raw: Floats, names: Sequence[str], sfreq: float, seconds: float) -> str:
    """Why (channels, times), which should span `seconds`, cannot be used; or nothing."""
    if np.isfinite(raw).sum(axis=1).min() < LEAST_COVERAGE * seconds * sfreq:
        return "samples are missing"
    flat = [name for name, share in zip(names, flat_share(raw, sfreq), strict=True) if share]
    return f"flat signal on {', '.join(flat)}" if flat else ""
