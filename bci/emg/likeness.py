"""Whether what has come on top of a lead's rest has the spectrum of a muscle."""

from collections.abc import Sequence

import numpy as np

from bci.emg.bands import EDGE, LOW, MIDDLE, Bands, activity
from bci.emg.faults import HUM, MOVEMENT, NOISE, Fault, LeadFaults
from bci.emg.rest import Rest
from foundation.signals import Floats

_MOST_AT_THE_EDGE = 1.3  # times the power above it; muscle has about a quarter
_MOST_IN_ONE_BAND = 0.93  # muscle spreads over all three
_BRIGHT = 0.75  # white noise has 1, and muscle mostly under 0.3
_BRIGHTER = (1.5, 3.0)  # times the lead's own fist: the least and the most that is allowed
_NEVER_TOO_BRIGHT = 0.3
_TELLS_NOISE = 200.0  # Hz; a band that ends lower shows too little of the muscle's fall


def brightness_limits(bands: Bands, fists: Sequence[float | None]) -> Floats:
    """From the brightness of each lead's fist, where it is known."""
    if bands.top < _TELLS_NOISE:
        return np.full(len(fists), np.inf)
    least, most = _BRIGHTER
    return np.array(
        [
            _BRIGHT
            if fist is None
            else max(_NEVER_TOO_BRIGHT, least * fist, min(most * fist, _BRIGHT))
            for fist in fists
        ]
    )


def resting_fault(powers: Floats, bands: Bands, too_bright: float) -> Fault | None:
    """What a lead's rest (bands) consists of, if it is plainly not muscle."""
    if powers[EDGE] > _MOST_AT_THE_EDGE * activity(powers) ** 2:
        return MOVEMENT
    return NOISE if bands.brightness(powers) > too_bright else None


def unlike_muscle(powers: Floats, rest: Rest, bands: Bands, too_bright: Floats) -> LeadFaults:
    """`powers` is (leads, bands). A lead that stays within its resting noise has no fault."""
    if not (risen := activity(powers) > rest.noise).any():
        return [None] * len(powers)
    added = np.maximum(powers - rest.powers, 0)
    total = activity(added) ** 2
    moving = added[:, EDGE] - rest.powers[:, EDGE] > _MOST_AT_THE_EDGE * total
    narrow = added[:, MIDDLE:].max(axis=1) > _MOST_IN_ONE_BAND * total
    moving |= narrow & (added[:, LOW] - rest.powers[:, LOW] > _MOST_AT_THE_EDGE * total)
    bright = bands.brightness(added) > too_bright
    return [
        (MOVEMENT if moving[lead] else NOISE if bright[lead] else HUM if narrow[lead] else None)
        if risen[lead]
        else None
        for lead in range(len(powers))
    ]
